#include "formats/audio/aiff_writer.hpp"

#include <algorithm>
#include <bit>

#include "formats/audio/labels.hpp"
#include "formats/audio/pcm.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

std::string aiff_chunk(std::string_view name, std::string_view body) {
  std::string bytes(name);
  append_big_number(bytes, body.size(), 4);
  return bytes.append(body).append(body.size() % 2, '\0');
}

// Empty for integer PCM, which plain AIFF holds.
std::string aiff_compression(const SignalInfo& info) {
  if (!is_float(info.sample_format)) return info.companding;
  return info.sample_format == SampleFormat::f32 ? "FL32" : "FL64";
}

std::string aiff_format_chunks(const SignalInfo& info, std::uint64_t frames) {
  constexpr std::uint64_t exponent_bias = 16383;  // of the 80-bit number that holds the rate
  const auto rate = static_cast<std::uint64_t>(*info.rate_hz);
  std::string body;
  append_big_number(body, info.channels.size(), 2);
  append_big_number(body, frames, 4);
  append_big_number(body, 8 * stored_width(info), 2);
  append_big_number(body, exponent_bias + std::bit_width(rate) - 1, 2);
  append_big_number(body, rate << std::countl_zero(rate), 8);
  const std::string compression = aiff_compression(info);
  if (compression.empty()) return "AIFF" + aiff_chunk("COMM", body);
  const std::string no_description(2, '\0');
  return "AIFC" + aiff_chunk("FVER", "\xA2\x80\x51\x40") +
         aiff_chunk("COMM", body + compression + no_description);
}

class AiffWriter final : public PcmWriter {
 public:
  AiffWriter(const File& out, const SignalInfo& info, const Warn& warn)
      : PcmWriter(out, info.sample_format, warn, info.companding),
        info_(info),
        frame_bytes_(info.channels.size() * stored_width(info)) {
    if (static_cast<std::size_t>(std::popcount(info.channel_mask)) == info.channels.size()) {
      before_ = aiff_chunk("CHAN", core_audio_layout(info.channel_mask));
    }
    for (const TagNames& tag : audio_tags) {
      const auto text = info.tags.find(std::string(tag.name));
      if (!tag.aiff.empty() && text != info.tags.end()) add_text(tag, text->second, warn);
    }
    check_size(info.length.value_or(0));
    out_.write(header(info.length.value_or(0)));
  }

  // AIFF is big-endian, and its 8-bit PCM is signed.
  void write(const Frames& frames) override {
    const std::string_view little = encoder_.encode(frames);
    check_size(encoder_.frames());
    const std::size_t width = stored_width(info_);
    const int sign = info_.sample_format == SampleFormat::u8 ? 0x80 : 0;
    bytes_.resize(little.size());
    for (std::size_t byte = 0; byte < width; ++byte) {
      for (std::size_t at = 0; at < little.size(); at += width) {
        bytes_[at + byte] = static_cast<char>(little[at + width - 1 - byte] ^ sign);
      }
    }
    out_.write(view_of<char>(bytes_));
  }

  void finish() override {
    out_.write(std::string(encoder_.frames() * frame_bytes_ % 2, '\0') + after_);
    if (!info_.length) out_.write_at(0, header(encoder_.frames()));
    PcmWriter::finish();
  }

 private:
  // The rest of a long comment follows the samples, since libsndfile also limits the header's size.
  void add_text(const TagNames& tag, std::string_view text, const Warn& warn) {
    std::size_t size = std::min(text.size(), aiff_text_bytes);
    if (tag.aiff == "ANNO") {
      for (std::size_t at = size; at < text.size(); at += aiff_text_bytes) {
        after_ += aiff_chunk(tag.aiff, text.substr(at, aiff_text_bytes));
      }
    } else if (size < text.size()) {
      while (size > 0 && (text[size] & 0xC0) == 0x80) --size;  // not inside a character
      warn(fmt::format("{}: its {} was cut to {} bytes, as some programs refuse more; WAV keeps it",
                       out_.name(), tag.name, size));
    }
    const std::string signature = tag.aiff == "APPL" ? "m3ga" : "";  // that libsndfile looks for
    before_ += aiff_chunk(tag.aiff, signature + std::string(text.substr(0, size)));
  }

  std::string header(std::uint64_t frames) const {
    constexpr std::size_t offset_fields = 8;  // at the start of the SSND chunk, and zero
    const std::uint64_t data = frames * frame_bytes_;
    std::string rest = aiff_format_chunks(info_, frames) + before_ + "SSND";
    append_big_number(rest, offset_fields + data, 4);
    rest.append(offset_fields, '\0');
    std::string bytes = "FORM";
    append_big_number(bytes, rest.size() + data + data % 2 + after_.size(), 4);
    return bytes + rest;
  }

  void check_size(std::uint64_t frames) const {
    constexpr std::uint64_t most_bytes = 0xFFF00000;
    if (frames > (most_bytes - after_.size()) / frame_bytes_) {
      fail("{}: AIFF ends at 4 GiB; write WAV or FLAC instead", out_.name());
    }
  }

  SignalInfo info_;
  std::size_t frame_bytes_;
  std::string before_;  // the chunks of labels before the samples,
  std::string after_;   // and after them
  Buffer<char> bytes_;
};

}  // namespace

std::unique_ptr<SignalWriter> write_aiff(Output& output, const SignalInfo& info, const Warn& warn) {
  if (!info.length) output.make_seekable();
  return std::make_unique<AiffWriter>(output.file(), info, warn);
}

}  // namespace wavebank
