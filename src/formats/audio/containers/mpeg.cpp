// MP3, and MPEG audio layers I and II: a row of frames that each state their size. The first frame
// may hold the number of frames in place of sound. Tags and padding may stand around them.

#include <algorithm>
#include <array>
#include <optional>

#include "base/words.hpp"
#include "formats/audio/containers/container.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t id3v1_bytes = 128;

struct MpegFrame {
  std::uint64_t size;
  std::uint64_t samples;
  unsigned format;  // the version, layer, rate and channels, which all frames of a stream share
};

// None if there is no header, or it is of the rare "free format" that does not state a size.
std::optional<MpegFrame> mpeg_frame(std::string_view bytes) {
  // In kbit/s: layers I, II and III of MPEG-1, then layer I and the other two of MPEG-2 and 2.5.
  static constexpr std::array<std::array<std::uint64_t, 14>, 5> bit_rates{{
      {32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
      {32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
      {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
      {32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
      {8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
  }};
  static constexpr std::array<std::uint64_t, 3> rates{44100, 48000, 32000};
  const std::uint32_t header = big_number_at(bytes, 0, 4);
  const unsigned version = header >> 19 & 3;
  const unsigned layer = 4 - (header >> 17 & 3);
  const unsigned bit_rate_code = header >> 12 & 15;
  const unsigned rate_code = header >> 10 & 3;
  if (header >> 21 != 0x7FF || version == 1 || layer == 4 || bit_rate_code % 15 == 0 ||
      rate_code == 3) {
    return std::nullopt;
  }
  const bool mpeg1 = version == 3;
  const std::uint64_t rate = rates[rate_code] / (mpeg1 ? 1 : version == 2 ? 2 : 4);
  const std::uint64_t bits = bit_rates[mpeg1 ? layer - 1 : layer == 1 ? 3 : 4][bit_rate_code - 1];
  const std::uint64_t samples = layer == 1 ? 384 : layer == 2 || mpeg1 ? 1152 : 576;
  const std::uint64_t slot = layer == 1 ? 4 : 1;
  const std::uint64_t slots = samples / 8 / slot * 1000 * bits / rate + (header >> 9 & 1);
  const bool mono = (header >> 6 & 3) == 3;
  return MpegFrame{slots * slot, samples, (header & 0x1E0C00) | (mono ? 1 : 0)};
}

std::optional<MpegFrame> mpeg_frame_at(const FileSlice& file, std::uint64_t offset) {
  return mpeg_frame(file.bytes(offset, 4));
}

// Other bytes may look like one header by chance, but not like several that follow each other.
bool mpeg_frames_start_at(const FileSlice& file, std::uint64_t offset) {
  constexpr int convincing_frames = 3;
  const auto first = mpeg_frame_at(file, offset);
  for (int count = 0; count < convincing_frames && (count == 0 || offset != file.size); ++count) {
    const auto frame = mpeg_frame_at(file, offset);
    if (!frame || frame->format != first->format) return false;
    offset += frame->size;
  }
  return true;
}

// The offset of the next frames, or the size of the file. `junk` counts the bytes on the way that
// are neither tags nor zeros.
std::uint64_t next_mpeg_frames(const FileSlice& file, std::uint64_t at, std::uint64_t& junk) {
  constexpr std::size_t piece = 1 << 12;
  while (at < file.size) {
    const std::uint64_t start = at;
    const std::string bytes = file.bytes(start, piece + 4);
    if (bytes.empty()) break;
    while (at - start < std::min(piece, bytes.size())) {
      const std::string_view rest = std::string_view(bytes).substr(at - start);
      if (rest[0] == '\xFF' && mpeg_frame(rest) && mpeg_frames_start_at(file, at)) return at;
      std::uint64_t tag = rest.starts_with("ID3") ? id3_tag_size(file, at) : 0;
      if (rest.starts_with("TAG")) tag = id3v1_bytes;
      if (tag == 0 && rest[0] != '\0') ++junk;
      at += std::max<std::uint64_t>(tag, 1);
    }
  }
  return file.size;
}

// What a Xing, Info or VBRI frame says of the stream that it starts.
struct MpegSummary {
  std::uint64_t count_at;
  std::uint64_t frames;  // not counting itself
  std::uint64_t bytes;   // 0 if not stated
};

std::optional<MpegSummary> mpeg_summary_at(const FileSlice& file, std::uint64_t offset) {
  constexpr std::uint64_t has_frames = 1;
  constexpr std::uint64_t has_bytes = 2;
  const std::string start = file.bytes(offset, 56);
  const auto field = [&](std::size_t at) { return big_number_at(start, at, 4); };
  if (start.find("VBRI") == 36) return MpegSummary{offset + 50, field(50), field(46)};
  const std::size_t at = std::min(start.find("Xing"), start.find("Info"));
  if (at > 38 || (field(at + 4) & has_frames) == 0 || field(at + 8) == 0) return std::nullopt;
  const bool sized = (field(at + 4) & has_bytes) != 0;
  return MpegSummary{offset + at + 8, field(at + 8), sized ? field(at + 12) : 0};
}

struct MpegStream {
  std::uint64_t end;
  std::uint64_t frames = 0;
  std::uint64_t junk = 0;  // between the frames
  bool cut = false;        // inside a frame
  bool joined = false;     // to another stream
};

// Follows the frames from `start`, and hides whatever stands between them.
MpegStream follow_mpeg_frames(Container& container, std::uint64_t start, unsigned format,
                              std::uint64_t stated_frames) {
  const FileSlice& file = container.slice;
  MpegStream stream{.end = start};
  while (stream.end < file.size) {
    std::uint64_t at = stream.end;
    std::uint64_t junk = 0;
    auto frame = mpeg_frame_at(file, at);
    stream.cut = file.size - at < 4 && file.bytes(at, 1) == "\xFF";
    if (!frame || frame->format != format) {
      at = next_mpeg_frames(file, at, junk);
      frame = mpeg_frame_at(file, at);
    }
    if (stream.cut || !frame) break;
    const bool complete = stated_frames > 0 && stream.frames == stated_frames;
    stream.joined =
        frame->format != format || (complete && (at > stream.end || mpeg_summary_at(file, at)));
    stream.cut = !complete && frame->size > file.size - at;
    if (stream.joined || frame->size > file.size - at) break;
    if (at > stream.end) container.edits[stream.end] = {at - stream.end};
    stream.junk += junk;
    stream.end = at + frame->size;
    ++stream.frames;
  }
  return stream;
}

// Some programs count the summary among the frames, which shows in a size that is right.
void check_mpeg_count(Container& container, const MpegSummary& summary, const MpegStream& stream,
                      std::uint64_t start) {
  const bool right_size = summary.bytes == stream.end - start || summary.bytes == stream.end ||
                          summary.bytes == container.slice.size;
  const bool counts_itself = stream.frames + 1 == summary.frames && right_size && stream.junk == 0;
  if (stream.frames < summary.frames && !counts_itself) {
    container.truncation = fmt::format("it has {} of {} frames{}", stream.frames, summary.frames,
                                       stream.junk > 0 ? ", or it is damaged" : "");
    return;
  }
  std::string field;
  append_big_number(field, stream.frames, 4);
  container.edits[summary.count_at] = {field.size(), field};
}

}  // namespace

std::uint64_t id3_tag_size(const FileSlice& slice, std::uint64_t offset) {
  constexpr std::size_t header_bytes = 10;
  constexpr unsigned has_footer = 0x10;
  const std::string header = slice.bytes(offset, header_bytes);
  if (header.size() < header_bytes || !header.starts_with("ID3") || number_at(header, 3, 1) > 4) {
    return 0;
  }
  std::uint64_t size = 0;
  for (const char digit : header.substr(6)) size = size << 7 | (digit & 0x7F);
  return size + ((header[5] & has_footer) != 0 ? 2 : 1) * header_bytes;
}

void inspect_mpeg(Container& container) {
  using namespace std::string_literals;
  const FileSlice& file = container.slice;
  container.is_mpeg = true;
  // Unless MPEG starts with a tag, libsndfile first looks in the working directory for a Macintosh
  // resource fork, and fails if it finds an .AppleDouble folder. So it is shown an empty tag.
  const std::uint64_t tag_end = id3_tag_size(file, 0);
  const std::string tag = tag_end > 0 ? "" : "ID3\3\0\0\0\0\0\x10"s + std::string(0x10, '\0');
  std::uint64_t junk = 0;
  const std::uint64_t start = next_mpeg_frames(file, 0, junk);
  const auto first = mpeg_frame_at(file, start);
  const bool free_format = (file.big_endian(tag_end, 3) & 0xFFE0F0) == 0xFFE000;
  if (!first || free_format) {
    container.edits[0] = {0, tag};
    return;
  }
  container.edits[tag_end] = {start - tag_end, tag};

  const auto summary = mpeg_summary_at(file, start);
  const MpegStream stream = follow_mpeg_frames(container, summary ? start + first->size : start,
                                               first->format, summary ? summary->frames : 0);
  const std::uint64_t last_tag = file.size - std::min(file.size, id3v1_bytes);
  const bool tagged = last_tag >= stream.end && file.bytes(last_tag, 3) == "TAG";
  container.edits[stream.end] = {(tagged ? last_tag : file.size) - stream.end};

  if (stream.cut) container.truncation = "it ends inside a frame";
  if (summary) check_mpeg_count(container, *summary, stream, start);
  if (stream.joined) {
    container.truncation =
        fmt::format("only its first {} can be read, since another stream is joined to them",
                    counted(stream.frames, "frame"));
  }
  if (stream.junk > 0) {
    container.warning = fmt::format("skipped {} between its frames; it may be damaged there",
                                    counted(stream.junk, "byte"));
  }
  // The decoder drops the encoder's delay and padding, which are stated in 12 bits each.
  const std::uint64_t most_dropped = 2 * 4096 + first->samples;
  container.least_length = std::max(stream.frames * first->samples, most_dropped) - most_dropped;
}

}  // namespace wavebank
