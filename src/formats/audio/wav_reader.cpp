#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "formats/audio/codec.hpp"
#include "formats/audio/labels.hpp"
#include "formats/audio/pcm.hpp"
#include "formats/audio/wav.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t largest_wav_header = 64 << 20;
constexpr std::uint64_t gstreamer_placeholder = 0x7FFF0000;

struct WavHeader {
  std::string format;  // the body of the fmt chunk
  std::optional<std::uint64_t> long_size;
  std::uint64_t data_start = 0;
  std::uint64_t data_size = 0;
  Tags tags;

  std::uint64_t field(std::size_t offset, std::size_t width) const {
    return number_at(format, offset, width);
  }
  bool extensible() const { return field(0, 2) == wav_extensible; }
  unsigned encoding() const { return field(extensible() ? 24 : 0, 2); }
  std::size_t channels() const { return field(2, 2); }
  std::size_t frame_bytes() const { return field(12, 2); }
  std::size_t bits() const { return field(14, 2); }
};

constexpr std::uint64_t padded_size(std::uint64_t size) { return size + size % 2; }

// Nothing is taken from the input, so that libsndfile can still have all of it.
std::string look_at(Input& input, std::uint64_t offset, std::size_t count) {
  if (!input.seekable() && offset > largest_wav_header) {
    fail("{}: its WAV header has no end; is it damaged?", input.name());
  }
  return input.peek_at(offset, count);
}

// Walks the chunks from `at`, and returns whether it stopped at the samples.
bool read_chunks(Input& input, std::uint64_t at, WavHeader& header) {
  for (std::string chunk; (chunk = look_at(input, at, 8)).size() == 8 && chunk[0] != '\0';) {
    const std::uint64_t size = number_at(chunk, 4, 4);
    const auto body = [&] {
      return look_at(input, at + 8, std::min<std::uint64_t>(size, largest_tag_chunk));
    };
    if (chunk.starts_with("fmt ") && header.format.empty()) header.format = body();
    if (chunk.starts_with("ds64")) header.long_size = number_at(body(), 8, 8);
    if (chunk.starts_with("LIST")) read_info_list(body(), header.tags);
    if (chunk.starts_with("data") && header.data_start == 0) {
      header.data_start = at + 8;
      header.data_size = size == wav_no_size ? header.long_size.value_or(size) : size;
      return true;
    }
    at += 8 + padded_size(size);
  }
  return false;
}

// Taggers append these as they would to an MP3 file, outside any chunk.
bool is_loose_tag(std::string_view start) {
  return (start.starts_with("ID3") && !start.starts_with("ID3 ")) || start.starts_with("TAG");
}

// Whether bytes that follow the samples are a chunk or a tag, and not more samples.
bool is_trailer(std::string_view start) {
  const auto letter = [](char c) { return c >= ' ' && c <= '~'; };
  if (is_loose_tag(start)) return true;
  if (start.starts_with("RIFF")) return false;  // a second file
  return start.size() >= 8 && std::ranges::all_of(start.substr(0, 4), letter) &&
         number_at(start, 4, 4) < (1U << 28);
}

// Reads to the end, and warns of anything after the samples that might be more of them.
void pass_trailer(Input& input, const Warn& warn) {
  for (;;) {
    if (input.position() % 2 == 1 && input.peek(1) == std::string_view("\0", 1)) input.skip(1);
    const std::string next(input.peek(8));
    if (!is_trailer(next) || is_loose_tag(next)) break;
    input.skip(8 + number_at(next, 4, 4));
  }
  const bool tag = is_loose_tag(input.peek(8));
  const std::uint64_t rest = input.skip(std::numeric_limits<std::uint64_t>::max());
  if (tag || rest < 8) return;
  warn(
      fmt::format("{}: {} bytes after the samples that its header declares were left out; if they "
                  "are samples, repair it with sox --ignore-length",
                  input.name(), rest));
}

// The size of the samples, or none if they run to the end of the input.
std::optional<std::uint64_t> declared_size(Input& input, WavHeader& header) {
  const std::uint64_t size = header.data_size;
  // A recorder that starts a new file at 2 GiB may end one at a size that looks like a placeholder.
  const bool complete = input.seekable() && size > 0 && size <= input.size() - header.data_start &&
                        number_at(look_at(input, 4, 4), 0, 4) + 8 == input.size();
  const bool placeholder = !complete && is_placeholder_size(size, header.frame_bytes());
  if (input.seekable() ? size <= input.size() - header.data_start : size == 0) {
    const std::uint64_t end = header.data_start + padded_size(size);
    const std::string next = look_at(input, end, 8);
    // Loud samples can pass for a chunk, so after a placeholder only the usual one counts.
    if (placeholder ? next.starts_with("LIST") : is_trailer(next)) {
      read_chunks(input, end, header);
      return size;
    }
    if (input.seekable() && input.size() > end + wav_no_size) {
      return std::nullopt;  // the size has wrapped around at 4 GiB
    }
  }
  return placeholder ? std::nullopt : std::optional(size);
}

SampleFormat wav_sample_format(const WavHeader& header, const std::string& file) {
  const std::size_t width = header.frame_bytes() / header.channels();
  if (header.encoding() == wav_pcm && header.bits() > 32) {
    fail("{}: holds {}-bit PCM, and the widest read is 32-bit; convert it to 64-bit float", file,
         header.bits());
  }
  const bool floating = header.encoding() == wav_float;
  const bool fits = floating ? header.bits() == 8 * width && (width == 4 || width == 8)
                             : header.bits() > 0 && (header.bits() + 7) / 8 == width;
  if (!fits || width * header.channels() != header.frame_bytes()) {
    fail("{}: its WAV header gives {} bytes to {} channels of {} bits; is it damaged?", file,
         header.frame_bytes(), header.channels(), header.bits());
  }
  if (floating) return width == 4 ? SampleFormat::f32 : SampleFormat::f64;
  return static_cast<SampleFormat>(width - 1);
}

}  // namespace

bool is_placeholder_size(std::uint64_t size, std::uint64_t frame_bytes) {
  // Those of SoX in AIFF, GStreamer, SoX in WAV, arecord and ffmpeg. Others are one of these
  // less a header, or rounded down to whole samples.
  constexpr std::array<std::uint64_t, 5> marks{0x7F000008, gstreamer_placeholder, 0x7FFFF000,
                                               0x80000000, wav_no_size};
  const std::uint64_t most_below = 1024 + frame_bytes;
  const auto is_near = [&](std::uint64_t mark) { return mark - size <= most_below; };
  return size == 0 || size >> 62 != 0 || std::ranges::any_of(marks, is_near);
}

bool is_wav(std::string_view start) {
  const bool riff =
      start.starts_with("RIFF") || start.starts_with("RF64") || start.starts_with("BW64");
  return riff && start.size() >= 12 && start.substr(8, 4) == "WAVE";
}

std::unique_ptr<SignalReader> read_wav(Input input, const ReadOptions& options) {
  WavHeader header;
  if (!read_chunks(input, 12, header) || header.format.size() < 16) {
    fail("{}: its WAV header is truncated or damaged, with no samples in reach", input.name());
  }
  // A few writers put 24 bits in four bytes without saying where; libsndfile finds out.
  const bool loose = header.bits() == 24 && header.frame_bytes() == 4 * header.channels();
  if ((header.encoding() != wav_pcm && header.encoding() != wav_float) || loose) {
    return read_with_codec(std::move(input), options);
  }
  check_channel_count(header.channels(), input.name());
  if (header.field(4, 4) == 0) fail("{}: its WAV header gives a rate of 0 Hz", input.name());

  SignalInfo info{.kind = "wav", .rate_hz = header.field(4, 4)};
  info.channels = default_channel_names(header.channels());
  info.sample_format = wav_sample_format(header, input.name());
  info.channel_mask = header.extensible() ? header.field(20, 4) : 0;
  const auto declared = declared_size(input, header);
  info.tags = std::move(header.tags);
  limit_tags(info.tags, input.name(), options.warn);
  input.skip(header.data_start);
  return read_pcm(std::move(input), std::move(info),
                  {.declared_bytes = declared,
                   .may_end_in_tags = !declared && header.data_size == gstreamer_placeholder,
                   .after = [warn = options.warn](Input& rest) { pass_trailer(rest, warn); }},
                  options);
}

}  // namespace wavebank
