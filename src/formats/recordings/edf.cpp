// The European Data Format: a header of ASCII fields, then records of equal duration. A record
// holds a run of little-endian integers for each signal in turn.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/words.hpp"
#include "formats/recordings/recording.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "io/bytes.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// The header has this many bytes for the file, and as many again for each signal.
constexpr std::size_t edf_block_bytes = 256;
constexpr std::string_view edf_magic = "0       ", bdf_magic = "\377BIOSEMI";
// Records up to this size are read whole, and of larger ones only the runs that are needed.
constexpr std::uint64_t most_cached_record_bytes = 4 << 20;

struct EdfField {
  std::size_t offset, size;
  const char* name;
};

constexpr EdfField edf_start_date{168, 8, "date"}, edf_header_size{184, 8, "header size"},
    edf_variant{192, 44, "variant"}, edf_record_count{236, 8, "number of records"},
    edf_duration{244, 8, "duration of a record"}, edf_signal_count{252, 4, "number of signals"};
// Each of these stands once for every signal before the next one does.
constexpr EdfField edf_label{0, 16, "label"}, edf_physical_min{104, 8, "physical minimum"},
    edf_physical_max{112, 8, "physical maximum"}, edf_digital_min{120, 8, "digital minimum"},
    edf_digital_max{128, 8, "digital maximum"}, edf_run_length{216, 8, "number of samples"};

// Fields are padded with blanks, and by some recorders with NULs.
std::string_view edf_text(std::string_view header, const EdfField& field) {
  const std::string_view text = header.substr(std::min(field.offset, header.size()), field.size);
  return trimmed(text.substr(0, text.find('\0')));
}

// Some recorders write a decimal comma.
std::optional<double> edf_number(std::string_view header, const EdfField& field) {
  std::string text(edf_text(header, field));
  std::ranges::replace(text, ',', '.');
  const auto value = parse_number(text, '.');
  return value && std::isfinite(*value) ? value : std::nullopt;
}

class EdfReader final : public SignalReader {
 public:
  EdfReader(Input input, const ReadOptions& options) : input_(std::move(input)) {
    if (!is_edf(input_)) fail("{}: is not an EDF or BDF file; leave out --from", input_.name());
    read_header();
    std::vector<RecordedSignal> signals;
    std::vector<Run> runs;
    const double duration = number(edf_duration);
    for (std::size_t s = 0; s < signal_count_; ++s) {
      const std::uint64_t length = whole(of_signal(edf_run_length, s), 0);
      const std::uint64_t offset = std::exchange(record_bytes_, record_bytes_ + length * width_);
      const std::string label = valid_utf8(edf_text(header_, of_signal(edf_label, s)));
      if (label == "EDF Annotations" || label == "BDF Annotations" || length == 0) continue;
      expect(duration > 0, edf_duration);
      // 1228 samples in 9.59375 s, or 100 in 0.1 s, should give a round rate.
      signals.push_back({label, roundest(length / duration, 1e-15 * length / duration).value});
      runs.push_back({s, offset, length});
    }
    if (signals.empty()) {
      fail("{}: holds only annotations; name the file of the recording itself", input_.name());
    }
    info_.kind = "edf";
    for (const std::size_t s : choose_recorded_signals(signals, input_.name(), options, info_)) {
      set_scale(runs_.emplace_back(runs[s]), signals[s].label, options.warn);
    }
    info_.length = count_records(options) * runs_.front().length;
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, *info_.length - done_);
    resize(frames, runs_.size(), count);
    const std::uint64_t length = runs_.front().length;
    for (std::size_t i = 0; i < count;) {
      const std::uint64_t within = done_ % length;
      const std::size_t part = std::min<std::uint64_t>(count - i, length - within);
      for (std::size_t c = 0; c < runs_.size(); ++c) {
        const char* bytes = load(done_ / length, runs_[c].offset + within * width_, part * width_);
        (width_ == 2 ? decode<2> : decode<3>)(runs_[c], bytes, {&frames[c][i], part});
      }
      i += part;
      done_ += part;
    }
    return count;
  }

 private:
  // One signal's part of each record, and its scale.
  struct Run {
    std::size_t signal;
    std::uint64_t offset, length;
    double digital_min = 0, physical_min = 0, gain = 1;
  };

  template <std::size_t Width>
  static void decode(const Run& run, const char* bytes, std::span<double> values) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto stored = sign_extended(number_at({bytes + i * Width, Width}, 0, Width), 8 * Width);
      values[i] = (static_cast<double>(stored) - run.digital_min) * run.gain + run.physical_min;
    }
  }

  EdfField of_signal(const EdfField& field, std::size_t signal) const {
    return {edf_block_bytes + field.offset * signal_count_ + field.size * signal, field.size,
            field.name};
  }

  void expect(bool holds, const EdfField& field) const {
    if (holds) return;
    fail("{}: its EDF header is damaged: the {} is '{}'; restore it from a copy", input_.name(),
         field.name, valid_utf8(edf_text(header_, field)));
  }

  double number(const EdfField& field) const {
    const auto value = edf_number(header_, field);
    expect(value.has_value(), field);
    return *value;
  }

  std::int64_t whole(const EdfField& field, double least) const {
    const double value = number(field);
    expect(value >= least && value < std::pow(10, field.size) && value == std::floor(value), field);
    return static_cast<std::int64_t>(value);
  }

  void read_header() {
    const auto take = [&](std::size_t bytes) {
      header_ = input_.peek(bytes);
      if (header_.size() == bytes) return;
      fail("{}: is truncated inside its EDF header; restore it from a copy", input_.name());
    };
    take(edf_block_bytes);
    width_ = header_.starts_with(bdf_magic) ? 3 : 2;
    const std::string_view variant = edf_text(header_, edf_variant).substr(0, 5);
    if (variant == "EDF+D" || variant == "BDF+D") {
      fail(
          "{}: is a discontinuous recording ({}), whose records may have gaps between them; split "
          "it into continuous files, as EDFbrowser's converter to EDF+C does",
          input_.name(), variant);
    }
    signal_count_ = whole(edf_signal_count, 1);
    const std::int64_t bytes = edf_block_bytes * (signal_count_ + 1);
    expect(whole(edf_header_size, 0) == bytes, edf_header_size);
    take(bytes);
    input_.make_seekable();
  }

  void set_scale(Run& run, const std::string& label, const Warn& warn) const {
    const auto value = [&](const EdfField& field) { return number(of_signal(field, run.signal)); };
    const double gain = (value(edf_physical_max) - value(edf_physical_min)) /
                        (value(edf_digital_max) - value(edf_digital_min));
    if (!std::isnormal(gain)) {
      return warn(fmt::format("{}: signal '{}' has an empty range, so it is left as it is stored",
                              input_.name(), label));
    }
    run.gain = gain;
    run.digital_min = value(edf_digital_min);
    run.physical_min = value(edf_physical_min);
  }

  // A recorder that was not stopped properly leaves the number of records as -1, or as 0.
  std::uint64_t count_records(const ReadOptions& options) const {
    const std::int64_t stated = whole(edf_record_count, -1);
    const std::uint64_t bytes = input_.size() - header_.size();
    const std::uint64_t present = bytes / record_bytes_;
    if (stated > 0 && present != static_cast<std::uint64_t>(stated)) {
      const std::string fault = fmt::format(
          "{}: {}: its header states {}, and it has {}", input_.name(),
          present < static_cast<std::uint64_t>(stated) ? "is truncated" : "is longer than it says",
          counted(stated, "record"), present);
      if (!options.audio.allow_truncated) {
        fail("{}; restore it from a copy, or use what is there with --allow-truncated", fault);
      }
      options.warn(fault + ", which are used");
    } else if (bytes % record_bytes_ != 0) {
      options.warn(fmt::format("{}: left out {} after the last whole record", input_.name(),
                               counted(bytes % record_bytes_, "byte")));
    }
    return present;
  }

  // The bytes at an offset in a record. They are valid until the next call.
  const char* load(std::uint64_t record, std::uint64_t offset, std::size_t size) {
    const std::uint64_t record_start = header_.size() + record * record_bytes_;
    const std::uint64_t start = record_start + offset;
    if (start < cache_start_ || start + size > cache_start_ + cache_.size()) {
      const bool whole_records = record_bytes_ <= most_cached_record_bytes;
      cache_start_ = whole_records ? record_start : start;
      cache_.resize(whole_records ? std::max<std::uint64_t>(record_bytes_, 1 << 18) : size);
      cache_.resize(input_.file().read_at(cache_start_, cache_));
      if (start + size > cache_start_ + cache_.size()) {
        fail("{}: became shorter while it was read", input_.name());
      }
    }
    return cache_.data() + (start - cache_start_);
  }

  Input input_;
  std::string header_;
  std::size_t width_ = 2, signal_count_ = 0;
  std::uint64_t record_bytes_ = 0;
  std::vector<Run> runs_;  // of the chosen signals
  Buffer<char> cache_;
  std::uint64_t cache_start_ = 0, done_ = 0;
};

}  // namespace

// A line of text may start with a zero and blanks too, so more of the header must fit.
bool is_edf(Input& input) {
  if (input.peek(bdf_magic.size()) == bdf_magic) return true;
  if (input.peek(edf_magic.size()) != edf_magic) return false;
  if (lower_case(input.name()).ends_with(".edf")) return true;
  const std::string_view header = input.peek(edf_block_bytes);
  const std::string_view date = edf_text(header, edf_start_date);
  const auto signals = edf_number(header, edf_signal_count);
  return header.find('\n') == header.npos &&
         ((date.size() == 8 && date[2] == '.' && date[5] == '.') ||
          (signals && edf_number(header, edf_header_size) == edf_block_bytes * (*signals + 1)));
}

std::unique_ptr<SignalReader> read_edf(Input input, const ReadOptions& options) {
  return std::make_unique<EdfReader>(std::move(input), options);
}

}  // namespace wavebank
