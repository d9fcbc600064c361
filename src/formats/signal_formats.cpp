#include "formats/signal_formats.hpp"

#include <algorithm>
#include <utility>

#include "formats/archives/gzip.hpp"
#include "formats/arrays/npy.hpp"
#include "formats/arrays/npz_arrays.hpp"
#include "formats/audio/audio.hpp"
#include "formats/checked_reader.hpp"
#include "formats/matlab/mat.hpp"
#include "formats/recordings/recording.hpp"
#include "formats/tables/text_signal.hpp"
#include "formats/unread_formats.hpp"
#include "formats/workbooks/xlsx.hpp"

namespace wavebank {
namespace {

const SignalFormat& format_of_content(Input& input) {
  for (const SignalFormat& format : signal_formats()) {
    if (format.has_signature != nullptr && format.has_signature(input)) return format;
  }
  refuse_unread_format(input);
  return signal_format(looks_like_text(input) ? "csv" : "");
}

}  // namespace

std::span<const SignalFormat> signal_formats() {
  // clang-format off
  static const std::vector<SignalFormat> table{
      {.name = "wav", .other_extensions = {"rf64"}, .has_signature = has_wav_signature,
       .read = read_audio, .write = write_audio, .options = {"--allow-truncated"},
       .is_audio = true, .holds_a_band = true, .holds_rate = true},
      {.name = "flac", .read = read_audio, .write = write_audio, .options = {"--allow-truncated"},
       .written_as = "wav", .is_audio = true, .holds_rate = true},
      {.name = "aiff", .other_extensions = {"aif", "aifc"}, .read = read_audio,
       .write = write_audio, .options = {"--allow-truncated"}, .written_as = "wav", .is_audio = true,
       .holds_rate = true},
      {.name = "csv", .other_extensions = {"txt", "tsv"}, .read = read_text, .write = write_table,
       .options = {"--time-column", "--delimiter", "--decimal", "--skip-rows", "--transpose",
                   "--names-column", "--flatten", "--allow-truncated"},
       .is_table = true, .is_text = true, .holds_a_band = true},
      {.name = "npy", .has_signature = is_npy, .read = read_npy, .write = write_npy,
       .options = {"--channels", "--transpose"}, .holds_a_band = true},
      {.name = "raw", .other_extensions = {"pcm", "bin"}, .read = read_raw, .write = write_raw,
       .options = {"--channels", "--allow-truncated"}, .is_audio = true, .headerless = true},
      {.name = "mat", .has_signature = is_mat, .read = read_mat_signal, .write = write_mat_signal,
       .options = {"--variable", "--time-column", "--channels", "--transpose"}, .holds_rate = true},
      {.name = "npz", .has_signature = is_npz, .read = read_npz_signal,
       .options = {"--variable", "--time-column", "--channels", "--transpose"}, .written_as = "npy"},
      {.name = "xlsx", .has_signature = is_xlsx, .read = read_xlsx,
       .options = {"--sheet", "--time-column", "--decimal", "--skip-rows", "--transpose",
                   "--names-column", "--flatten"}, .written_as = "csv", .is_table = true},
      {.name = "edf", .has_signature = is_edf, .read = read_edf, .options = {"--allow-truncated"},
       .written_as = "csv", .picks_channels = true},
      {.name = "wfdb", .has_signature = is_wfdb, .read = read_wfdb, .options = {"--allow-truncated"},
       .written_as = "csv", .picks_channels = true},
  };
  // clang-format on
  return table;
}

const SignalFormat& signal_format(std::string_view kind) {
  static const SignalFormat other_audio{
      .read = read_audio, .options = {"--allow-truncated"}, .written_as = "wav", .is_audio = true};
  const auto row = std::ranges::find(signal_formats(), kind, &SignalFormat::name);
  return row == signal_formats().end() ? other_audio : *row;
}

std::vector<std::string> readable_signal_kinds() {
  std::vector<std::string> kinds(signal_formats().size());
  std::ranges::transform(signal_formats(), kinds.begin(), &SignalFormat::name);
  return kinds;
}

std::vector<std::string> writable_signal_kinds() {
  std::vector<std::string> kinds = readable_signal_kinds();
  std::erase_if(kinds, [](const auto& kind) { return signal_format(kind).write == nullptr; });
  return kinds;
}

std::string signal_kind_of(std::string_view extension) {
  for (const SignalFormat& format : signal_formats()) {
    if (format.write == nullptr) continue;
    if (format.name == extension || std::ranges::count(format.other_extensions, extension) > 0) {
      return format.name;
    }
  }
  return "";
}

const SignalFormat& default_output_format(std::string_view kind) {
  const SignalFormat& format = signal_format(kind);
  return format.written_as.empty() ? format : signal_format(format.written_as);
}

std::unique_ptr<SignalReader> open_signal(Input input, const ReadOptions& options) {
  unpack_if_gzip(input);
  const std::string file = input.name();
  const SignalFormat& named = signal_format(options.kind);
  if (!named.headerless && input.peek(1).empty()) {
    fail("{}: is empty; a transform needs at least one sample", file);
  }
  // libsndfile would take a MATLAB file for audio, scale it and invent a rate.
  if (!options.kind.empty() && named.read == read_audio && !has_wav_signature(input) &&
      is_mat(input)) {
    fail("{}: is a MATLAB file, not audio; leave out --from", file);
  }
  const SignalFormat& format = options.kind.empty() ? format_of_content(input) : named;
  auto reader = checked_reader(format.read(std::move(input), options), file, options);
  options.on_open(reader->info());
  return reader;
}

std::unique_ptr<SignalWriter> write_signal(Output& output, const SignalInfo& info,
                                           const Warn& warn) {
  const SignalFormat& format = signal_format(info.kind);
  if (!format.is_text) output.refuse_terminal("--to csv");
  return format.write(output, info, warn);
}

}  // namespace wavebank
