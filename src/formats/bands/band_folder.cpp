#include "formats/bands/band_folder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <nlohmann/json.hpp>

#include "engine/kernels/kernels.hpp"
#include "formats/bands/axis_lines.hpp"
#include "formats/bands/band_progress.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

namespace fs = std::filesystem;

constexpr const char* metadata_file = "meta.json";
constexpr const char* axis_file = "axis.txt";

bool has_band_file(const fs::path& folder, const Band& band, const std::string& kind) {
  return fs::exists(fs::symlink_status(folder / (band.name + "." + kind)));
}

// The kinds in the order to look for them: those of which the folder has the most bands first, so
// that a stray copy of one band does not pass for ours.
std::vector<std::string> likely_kinds(const fs::path& folder, const Metadata& metadata) {
  std::vector<std::pair<std::ptrdiff_t, std::string>> ranked;
  for (const SignalFormat& format : signal_formats()) {
    if (format.write == nullptr || format.headerless) continue;
    const std::string& kind = format.name;
    const auto found = std::ranges::count_if(
        metadata.bands(), [&](const Band& band) { return has_band_file(folder, band, kind); });
    ranked.emplace_back(2 * found + (kind == default_band_file_kind(metadata) ? 1 : 0), kind);
  }
  std::ranges::sort(ranked, std::greater());
  std::vector<std::string> kinds(ranked.size());
  std::ranges::transform(ranked, kinds.begin(), [](const auto& entry) { return entry.second; });
  return kinds;
}

// What an earlier run wrote into the folder, going by its metadata.
std::vector<std::string> earlier_files(const fs::path& folder) try {
  const Metadata metadata = read_folder_metadata(folder);
  const std::string kind = likely_kinds(folder, metadata).front();
  std::vector<std::string> files;
  for (const Band& band : metadata.bands()) {
    if (has_band_file(folder, band, kind)) files.push_back(band.name + "." + kind);
  }
  if (listed_axis(metadata.signal) != nullptr && fs::exists(folder / axis_file))
    files.emplace_back(axis_file);
  files.emplace_back(metadata_file);
  return files;
} catch (const Error&) {
  return {};
}

// Returns whether all values are within full scale.
bool write_band_file(Output& output, const BandStore& bands, std::size_t band,
                     const std::string& kind, const Warn& warn, BandProgress& progress) {
  const Metadata& metadata = bands.metadata();
  SignalInfo info{kind, metadata.band_length(band), metadata.band_rate_hz(band),
                  metadata.signal.channels, format_of(metadata.precision)};
  info.channel_mask = metadata.signal.channel_mask;
  if (info.rate_hz) info.rate_hz = std::max(1.0, std::round(*info.rate_hz));  // meta.json is exact
  const auto writer = write_signal(output, info, warn);
  bool in_scale = true;
  Frames frames;
  for (std::uint64_t first = 0; first < *info.length; first += frame_count(frames)) {
    resize(frames, metadata.channels(),
           std::min<std::uint64_t>(*info.length - first, block_values / metadata.channels()));
    for (std::size_t c = 0; c < frames.size(); ++c) {
      bands.read(band, c, first, frames[c]);
      in_scale = in_scale && kernels().samples.within(frames[c], 1);
    }
    writer->write(frames);
    progress.add(frame_count(frames));
  }
  writer->finish();
  return in_scale;
}

fs::path find_band_file(const fs::path& folder, const Band& band,
                        const std::vector<std::string>& kinds, const Warn& warn) {
  std::vector<std::string> found;
  for (const std::string& kind : kinds) {
    if (has_band_file(folder, band, kind)) found.push_back(band.name + "." + kind);
  }
  if (found.empty()) {
    fail("{}: band {} is missing; put {}.{} back, as silence if need be", folder.string(),
         band.name, band.name, kinds.front());
  }
  if (found.size() > 1) {
    warn(fmt::format("{}: read {}, not {}; remove the one that is not meant", folder.string(),
                     found[0], found[1]));
  }
  return folder / found.front();
}

// Every column of such a file is a channel.
std::unique_ptr<SignalReader> open_band_file(const std::string& path, ReadOptions options) {
  Input input = Input::open(path);
  input.make_seekable();
  options.table.time_column = "none";
  return open_signal(std::move(input), options);
}

Metadata described_folder(const fs::path& folder, const Description& description) {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder)) names.push_back(entry.path().stem());
  const Metadata mono = described(description, names, 1, folder);
  const fs::path first =
      find_band_file(folder, mono.bands()[0], likely_kinds(folder, mono), ReadOptions().warn);
  return described(description, names, open_band_file(first, {})->info().channels.size(), folder);
}

// Twice a band file's rate. Audio rounds that, so the metadata beside it may know better.
double rate_above(const fs::path& file, double band_rate_hz) try {
  const double stated = read_folder_metadata(file.parent_path()).signal.rate_hz.value_or(0);
  return std::round(stated / 2) == band_rate_hz ? stated : 2 * band_rate_hz;
} catch (const Error&) {
  return 2 * band_rate_hz;
}

}  // namespace

std::string default_band_file_kind(const Metadata& metadata) {
  const SignalFormat& format = default_output_format(metadata.signal.kind);
  return format.holds_a_band ? format.name : "npy";
}

std::unique_ptr<OutputFolder> start_band_folder(const Destination& destination,
                                                const Metadata& metadata, const std::string& kind) {
  std::vector<std::string> files;
  for (const Band& band : metadata.bands()) files.push_back(band.name + "." + kind);
  if (listed_axis(metadata.signal) != nullptr) files.emplace_back(axis_file);
  files.emplace_back(metadata_file);
  return std::make_unique<OutputFolder>(destination, files, earlier_files(destination.path));
}

void write_band_folder(const OutputFolder& folder, const BandStore& bands, const std::string& kind,
                       const Warn& warn, const JobControl& control) {
  const Metadata& metadata = bands.metadata();
  BandProgress progress(metadata, control);
  std::string loud;
  for (std::size_t b = 0; b < metadata.bands().size(); ++b) {
    Output output(folder.create(metadata.bands()[b].name + "." + kind));
    if (!write_band_file(output, bands, b, kind, warn, progress) && loud.empty())
      loud = output.name();
    output.commit();
  }
  if (signal_format(kind).is_audio && !loud.empty()) {
    warn(fmt::format("{}: passes full scale, where SoX and most players clip{}", loud,
                     metadata.recipe.parts ? "" : "; to hear or edit bands, use wavebank mra"));
  }
  if (const ListedAxis* axis = listed_axis(metadata.signal)) {
    File lines = folder.create(axis_file);
    write_axis_lines(lines, *axis);
    lines.close();
  }
  File description = folder.create(metadata_file);
  description.write(metadata_text(metadata, 2) + '\n');
  description.close();
}

Metadata read_folder_metadata(const fs::path& folder) {
  const std::string path = folder / metadata_file;
  return metadata_from_json(read_json(Input::open(path)), path);
}

std::unique_ptr<BandStore> read_band_folder(const fs::path& folder, const Description& description,
                                            const Warn& warn) {
  Metadata metadata = fs::exists(folder / metadata_file) ? read_folder_metadata(folder)
                                                         : described_folder(folder, description);
  if (listed_axis(metadata.signal) != nullptr && fs::exists(folder / axis_file)) {
    read_axis_lines(prepared_text(Input::open(folder / axis_file)), metadata.signal, warn);
  } else {
    finish_listed_axis(metadata.signal, folder, warn);
  }
  const auto kinds = likely_kinds(folder, metadata);
  auto spool = std::make_unique<BandSpool>(metadata, folder);
  for (std::size_t b = 0; b < metadata.bands().size(); ++b) {
    const fs::path path = find_band_file(folder, metadata.bands()[b], kinds, warn);
    ReadOptions options{.warn = warn};
    // A short band has more channels than samples without being transposed.
    if (path.extension() == ".npy" && metadata.band_length(b) < metadata.channels()) {
      options.channels = metadata.channels();
    }
    spool->put(b, *open_band_file(path, options), path, warn);
  }
  return spool;
}

std::unique_ptr<BandStore> read_channel_files(const std::vector<std::string>& paths,
                                              const Recipe& recipe,
                                              std::optional<std::uint64_t> length,
                                              const ReadOptions& options) {
  std::vector<std::unique_ptr<SignalReader>> files;
  files.reserve(paths.size());
  for (const std::string& path : paths) {
    Input input = Input::open(path);
    input.make_seekable();
    files.push_back(open_signal(std::move(input), options));
    const auto rate = files.back()->info().rate_hz;
    if (rate && files[0]->info().rate_hz &&
        std::abs(*rate / *files[0]->info().rate_hz - 1) > 1e-6) {
      fail("{}: has another rate than {}; the channels of one level share theirs", path, paths[0]);
    }
  }
  SignalInfo signal = files[0]->info();
  const std::uint64_t count = *signal.length;
  const BandLayout layout = recipe.plan()->layout();
  const std::uint64_t computable = layout.computable(std::vector(paths.size(), count));
  signal.length =
      length.value_or(layout.inverse_wraps ? 2 * count : std::max<std::uint64_t>(computable, 1));
  if (signal.rate_hz) signal.rate_hz = rate_above(paths[0], *signal.rate_hz);
  signal.time_column.reset();
  auto spool = std::make_unique<BandSpool>(Metadata(recipe, Precision::f64, signal), paths[0]);
  for (std::size_t b = 0; b < paths.size(); ++b) spool->put(b, *files[b], paths[b], options.warn);
  return spool;
}

}  // namespace wavebank
