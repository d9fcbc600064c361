// PhysioNet's WFDB records, as its signal(5) specifies them. A signal file holds frames, and a
// frame holds one or more samples of each of the file's signals in turn.

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "base/words.hpp"
#include "formats/recordings/recording.hpp"
#include "formats/recordings/wfdb_header.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

// A storage format packs each group of `samples` into `bytes`.
struct WfdbFormat {
  int number;
  std::size_t bits, samples, bytes;
  // Sample i of a group, as two's complement in the low bits. The group is read as little-endian.
  std::uint64_t (*unpack)(std::uint64_t group, std::size_t i);

  // A last group that is not full takes only the bytes that it needs.
  std::uint64_t samples_in(std::uint64_t size) const {
    const std::uint64_t rest = size % bytes;
    return size / bytes * samples + (number == 310 ? rest / 2 : rest * 8 / bits);
  }
};

constexpr int wfdb_differences = 8;

const WfdbFormat& find_wfdb_format(int number, const std::string& file) {
  using Bits = std::uint64_t;
  constexpr auto plain = [](Bits group, std::size_t) { return group; };
  static constexpr auto formats = std::to_array<WfdbFormat>({
      {wfdb_differences, 8, 1, 1, plain},
      {16, 16, 1, 2, plain},
      {24, 24, 1, 3, plain},
      {32, 32, 1, 4, plain},
      {61, 16, 1, 2, [](Bits group, std::size_t) { return group << 8 | group >> 8; }},
      {80, 8, 1, 1, [](Bits group, std::size_t) { return group ^ 0x80; }},
      {160, 16, 1, 2, [](Bits group, std::size_t) { return group ^ 0x8000; }},
      {212, 12, 2, 3,
       [](Bits group, std::size_t i) {
         return i == 0 ? group : (group >> 16) | (group >> 4 & 0xF00);
       }},
      {310, 10, 3, 4,
       [](Bits group, std::size_t i) {
         return i < 2 ? group >> (1 + 16 * i) : (group >> 11 & 0x1F) | (group >> 22 & 0x3E0);
       }},
      {311, 10, 3, 4, [](Bits group, std::size_t i) { return group >> (10 * i); }},
  });
  const auto* format = std::ranges::find(formats, number, &WfdbFormat::number);
  if (format != formats.end()) return *format;
  fail(
      "{}: has samples in WFDB format {}{}, which is not read; convert the record to format 16 "
      "with "
      "PhysioNet's xform",
      file, number, number > 500 ? " (FLAC)" : "");
}

// A header cannot lead outside its folder.
std::string wfdb_path(const std::string& header_path, const std::string& name) {
  const std::filesystem::path relative(name);
  if (relative.is_absolute() || std::count(relative.begin(), relative.end(), "..") > 0) {
    fail(
        "{}: names '{}', which is outside its folder; put that file beside it, and correct the "
        "name",
        header_path, name);
  }
  return std::filesystem::path(header_path).parent_path() / relative;
}

Input open_wfdb_file(const std::string& header_path, const std::string& name) {
  const std::string path = wfdb_path(header_path, name);
  if (std::error_code ignored; path == "-" || !std::filesystem::is_regular_file(path, ignored)) {
    fail("{}: needs the file {}; put it beside the header", header_path, path);
  }
  return Input::open(path);
}

// One signal file, with the frames that were read last.
class WfdbFile {
 public:
  WfdbFile(const std::string& header_path, const WfdbHeader& header, const WfdbSignal& first)
      : format(find_wfdb_format(first.format, header_path)),
        input_(open_wfdb_file(header_path, first.file)),
        start_(first.byte_offset) {
    for (const WfdbSignal& signal : header.signals) {
      if (signal.file != first.file) continue;
      if (signal.format != first.format) {
        fail("{}: gives {} two formats; correct it", header_path, signal.file);
      }
      frame_samples += signal.samples_per_frame;
    }
    frames = format.samples_in(input_.size() - std::min(start_, input_.size())) / frame_samples;
  }

  const std::string& name() const { return input_.name(); }

  // The stored values of one frame. They are valid until the next call.
  const std::int32_t* frame(std::uint64_t index) {
    const std::uint64_t first = index * frame_samples;
    if (first < first_held_ || first + frame_samples > first_held_ + held_.size()) load(first);
    return &held_[first - first_held_];
  }

  const WfdbFormat& format;
  std::uint64_t frame_samples = 0;
  std::uint64_t frames = 0;  // whole ones that are present

 private:
  void load(std::uint64_t first) {
    constexpr std::uint64_t samples_at_once = 1 << 12;
    const std::uint64_t first_group = first / format.samples;
    const std::uint64_t groups = std::max(samples_at_once, frame_samples) / format.samples + 2;
    std::string bytes(groups * format.bytes, '\0');
    bytes.resize(input_.file().read_at(start_ + first_group * format.bytes, bytes));
    first_held_ = first_group * format.samples;
    held_.resize(format.samples_in(bytes.size()));
    if (first + frame_samples > first_held_ + held_.size()) {
      fail("{}: became shorter while it was read", name());
    }
    for (std::size_t i = 0, at = 0; i < held_.size(); at += format.bytes) {
      const std::uint64_t group = number_at(bytes, at, format.bytes);
      for (std::size_t k = 0; k < format.samples && i < held_.size(); ++k) {
        held_[i++] = sign_extended(format.unpack(group, k), format.bits);
      }
    }
  }

  Input input_;
  std::uint64_t start_;
  std::vector<std::int32_t> held_;
  std::uint64_t first_held_ = 0;
};

// Some signals of one record that has no segments. They have one rate.
class WfdbRecord {
 public:
  // A signal whose index is past those of the header is absent, and all its samples are missing.
  WfdbRecord(std::string path, const WfdbHeader& header, const std::vector<std::size_t>& chosen,
             ReadOptions options)
      : path_(std::move(path)), options_(std::move(options)), stated_frames_(header.frames) {
    for (std::size_t c = 0; c < chosen.size(); ++c) {
      if (chosen[c] < header.signals.size()) add_channel(header, chosen[c], c);
    }
    count_frames();
  }

  std::uint64_t frames() const { return frames_; }

  // Fills the next `count` samples of each channel that is present.
  void read(Frames& out, std::size_t count) {
    if (channels_.empty()) return;
    const std::uint64_t per_frame = channels_.front().signal.samples_per_frame;
    for (std::size_t i = 0; i < count; ++i) {
      for (Channel& channel : channels_) out[channel.index][i] = next_value(channel);
      if (++within_ < per_frame) continue;
      within_ = 0;
      if (++frame_ == stated_frames_) check_sums();
    }
  }

 private:
  struct Channel {
    WfdbSignal signal;
    WfdbFile* file;
    std::size_t index, place_in_frame;
    std::int64_t last;
    std::uint16_t sum = 0;
  };

  void add_channel(const WfdbHeader& header, std::size_t index, std::size_t channel) {
    const WfdbSignal& signal = header.signals[index];
    if (signal.format == wfdb_differences && signal.skew > 0) {
      fail("{}: has a skewed signal in WFDB format 8; convert it with PhysioNet's xform", path_);
    }
    const auto first = std::ranges::find(header.signals, signal.file, &WfdbSignal::file);
    std::size_t place = 0;
    for (const WfdbSignal& earlier : std::span(header.signals).first(index)) {
      if (earlier.file == signal.file) place += earlier.samples_per_frame;
    }
    // Signals of different skew are read at different places in their file.
    auto& file =
        files_.try_emplace({signal.file, signal.skew}, path_, header, *first).first->second;
    channels_.push_back({signal, &file, channel, place, signal.first_value});
  }

  void count_frames() {
    frames_ = stated_frames_;
    if (files_.empty()) return;
    const auto present = [](const auto& entry) { return entry.second.frames; };
    const WfdbFile& shortest = std::ranges::min_element(files_, {}, present)->second;
    if (stated_frames_ == 0) frames_ = shortest.frames;
    if (shortest.frames >= frames_) return;
    const std::string fault =
        fmt::format("{}: is truncated: {} states {}, and it has {}", shortest.name(), path_,
                    counted(frames_, "frame"), shortest.frames);
    if (!options_.audio.allow_truncated) {
      fail("{}; restore it from a copy, or use what is there with --allow-truncated", fault);
    }
    options_.warn(fault + ", which are used");
    frames_ = shortest.frames;
  }

  // The lowest value of a format marks a sample that is missing.
  double next_value(Channel& channel) const {
    WfdbFile& file = *channel.file;
    const std::uint64_t frame = frame_ + channel.signal.skew;
    if (frame >= file.frames) return std::nan("");
    const std::int64_t stored = file.frame(frame)[channel.place_in_frame + within_];
    const bool differences = file.format.number == wfdb_differences;
    channel.last = differences ? channel.last + stored : stored;
    channel.sum += channel.last;
    if (!differences && stored == -(std::int64_t{1} << (file.format.bits - 1))) return std::nan("");
    return (static_cast<double>(channel.last) - channel.signal.baseline) / channel.signal.gain;
  }

  // Published records with a stale checksum exist, so that alone brings only a warning. A file may
  // also be longer than its record. Both together show that the stated length is wrong.
  void check_sums() const {
    for (const Channel& channel : channels_) {
      const WfdbSignal& signal = channel.signal;
      if (signal.skew > 0 || (signal.checksum != 0 && signal.checksum == channel.sum)) continue;
      const std::string& file = channel.file->name();
      // The last group of samples may be padded.
      const bool longer = channel.file->frames >= frames_ + channel.file->format.samples;
      if (longer) {
        const std::string fault =
            fmt::format("{}: has {}, and {} states {}", file,
                        counted(channel.file->frames, "frame"), path_, frames_);
        if (signal.checksum == 0) return options_.warn(fault + "; the rest is left out");
        fail("{} and a checksum that they do not match; restore both from a copy", fault);
      }
      if (signal.checksum == 0) continue;
      return options_.warn(
          fmt::format("{}: signal '{}' does not match its checksum in {}, so it may be damaged",
                      file, signal.label, path_));
    }
  }

  std::string path_;
  ReadOptions options_;
  std::map<std::pair<std::string, std::uint64_t>, WfdbFile> files_;  // by name and skew
  std::vector<Channel> channels_;
  std::uint64_t stated_frames_, frames_ = 0;
  std::uint64_t frame_ = 0, within_ = 0;  // of the next sample
};

// Joins the segments of a record, if it has any. Its signals are then those of the first segment
// that has a header. If that has no samples, it is a layout, and the others have any of its
// signals.
class WfdbReader final : public SignalReader {
 public:
  WfdbReader(Input input, const ReadOptions& options)
      : path_(input.name()), options_(options), header_(parse_wfdb_header(input)) {
    const auto first = std::ranges::find_if_not(header_.segments, is_gap);
    if (first != header_.segments.end()) {
      header_.signals = segment_header(*first).second.signals;
      by_label_ = first->frames == 0;
    }
    std::vector<RecordedSignal> signals;
    signals.reserve(header_.signals.size());
    for (const WfdbSignal& signal : header_.signals) {
      signals.push_back({signal.label, header_.frame_rate_hz * signal.samples_per_frame});
    }
    info_.kind = "wfdb";
    chosen_ = choose_recorded_signals(signals, path_, options, info_);
    per_frame_ = header_.signals[chosen_.front()].samples_per_frame;
    std::uint64_t frames = 0;
    if (header_.segments.empty()) {
      frames = record_.emplace(path_, header_, chosen_, options).frames();
      left_ = frames * per_frame_;
    }
    for (const WfdbSegment& segment : header_.segments) frames += segment.frames;
    const bool agrees = header_.frames == 0 || header_.frames == frames || record_;
    if (!agrees || frames > most_wfdb_frames) {
      fail("{}: states {}, and its segments have {}; correct it", path_,
           counted(header_.frames, "frame"), frames);
    }
    info_.length = frames * per_frame_;
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    while (left_ == 0 && next_segment_ < header_.segments.size()) {
      open_segment(header_.segments[next_segment_++]);
    }
    count = std::min<std::uint64_t>(count, left_);
    resize(frames, chosen_.size(), count);
    for (auto& channel : frames) std::ranges::fill(channel, std::nan(""));
    if (record_) record_->read(frames, count);
    left_ -= count;
    return count;
  }

 private:
  static bool is_gap(const WfdbSegment& segment) { return segment.name == "~"; }

  std::pair<std::string, WfdbHeader> segment_header(const WfdbSegment& segment) const {
    Input input = open_wfdb_file(path_, segment.name + ".hea");
    return {input.name(), parse_wfdb_header(input)};
  }

  void open_segment(const WfdbSegment& segment) {
    record_.reset();
    left_ = segment.frames * per_frame_;
    if (is_gap(segment) || left_ == 0) return;
    const auto [path, header] = segment_header(segment);
    bool fits = header.segments.empty() && header.frame_rate_hz == header_.frame_rate_hz;
    std::vector<std::size_t> chosen = chosen_;
    for (std::size_t& index : chosen) {
      if (by_label_) {
        index =
            std::ranges::find(header.signals, header_.signals[index].label, &WfdbSignal::label) -
            header.signals.begin();
      }
      const bool present = index < header.signals.size();
      fits &= present ? header.signals[index].samples_per_frame == per_frame_ : by_label_;
    }
    if (!fits || record_.emplace(path, header, chosen, options_).frames() != segment.frames) {
      fail("{}: does not have the signals, rate and length that {} gives it; name it by itself",
           path, path_);
    }
  }

  std::string path_;
  ReadOptions options_;
  WfdbHeader header_;
  bool by_label_ = false;
  std::vector<std::size_t> chosen_;
  std::uint64_t per_frame_ = 1;
  std::optional<WfdbRecord> record_;  // of this segment; none in a gap
  std::size_t next_segment_ = 0;
  std::uint64_t left_ = 0;  // samples in this segment
};

}  // namespace

std::unique_ptr<SignalReader> read_wfdb(Input input, const ReadOptions& options) {
  return std::make_unique<WfdbReader>(std::move(input), options);
}

// A header that cannot be read will fail in its turn.
std::vector<std::string> wfdb_signal_files(const std::string& path) try {
  std::vector<std::string> paths;
  if (!lower_case(path).ends_with(".hea") || !std::filesystem::is_regular_file(path)) return paths;
  Input input = Input::open(path);
  for (const WfdbSignal& signal : parse_wfdb_header(input).signals) {
    paths.push_back(wfdb_path(path, signal.file));
  }
  return paths;
} catch (const std::exception&) {
  return {};
}

}  // namespace wavebank
