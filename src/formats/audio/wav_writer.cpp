#include <utility>

#include "formats/audio/labels.hpp"
#include "formats/audio/pcm.hpp"
#include "formats/audio/wav.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

using namespace std::string_view_literals;

std::string riff_chunk(std::string_view name, std::string_view body) {
  std::string bytes(name);
  append_number(bytes, body.size(), 4);
  return bytes.append(body).append(body.size() % 2, '\0');
}

unsigned wav_encoding(const SignalInfo& info) {
  if (!info.companding.empty()) return info.companding == "ulaw" ? wav_ulaw : wav_alaw;
  return is_float(info.sample_format) ? wav_float : wav_pcm;
}

std::string format_chunk(const SignalInfo& info) {
  const std::size_t width = stored_width(info);
  const std::size_t channels = info.channels.size();
  const auto rate = static_cast<std::uint64_t>(*info.rate_hz);
  const unsigned encoding = wav_encoding(info);
  // Microsoft asks for the extensible header past two channels, and the flac program insists.
  const bool extensible = info.channel_mask != 0 || (channels > 2 && encoding == wav_pcm);
  std::string body;
  append_number(body, extensible ? wav_extensible : encoding, 2);
  append_number(body, channels, 2);
  append_number(body, rate, 4);
  append_number(body, rate * channels * width, 4);
  append_number(body, channels * width, 2);
  append_number(body, 8 * width, 2);
  if (extensible || encoding != wav_pcm) append_number(body, extensible ? 22 : 0, 2);
  if (extensible) {
    append_number(body, 8 * width, 2);
    append_number(body, info.channel_mask, 4);
    append_number(body, encoding, 4);
    body += "\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"sv;  // the rest of the GUID
  }
  return riff_chunk("fmt ", body);
}

std::string tag_chunk(const SignalInfo& info) {
  std::string list;
  for (const auto& [tag, text] : info.tags) {
    std::string_view name = tag;
    for (const TagNames& common : audio_tags) name = name == common.name ? common.wav : name;
    if (name.size() == 4) list += riff_chunk(name, text + '\0');
  }
  return list.empty() ? list : riff_chunk("LIST", "INFO" + list);
}

class WavWriter final : public PcmWriter {
 public:
  WavWriter(const File& out, const SignalInfo& info, Warn warn, std::uint64_t rf64_from)
      : PcmWriter(out, info.sample_format, std::move(warn), info.companding),
        chunks_(format_chunk(info) + tag_chunk(info)),
        frame_bytes_(info.channels.size() * stored_width(info)),
        rf64_from_(rf64_from),
        needs_count_(wav_encoding(info) != wav_pcm),
        revisit_(!info.length && out.can_rewrite_start()),
        sized_(info.length || revisit_) {
    out_.write(header(info.length));
  }

  void finish() override {
    if (sized_ && encoder_.frames() * frame_bytes_ % 2 == 1) out_.write("\0"sv);
    if (revisit_) out_.write_at(0, header(encoder_.frames()));
    PcmWriter::finish();
  }

 private:
  // A header that will be written again has a JUNK chunk where RF64 would put its 64-bit sizes.
  std::string header(std::optional<std::uint64_t> frames) const {
    constexpr std::size_t long_sizes = 28;
    const std::uint64_t data = frames.value_or(0) * frame_bytes_;
    constexpr std::size_t most_other_bytes = 100;  // of the header
    const bool large = data + chunks_.size() + most_other_bytes > rf64_from_;
    const auto short_size = [&](std::uint64_t size) {
      std::string bytes;
      append_number(bytes, frames && !large ? size : wav_no_size, 4);
      return bytes;
    };
    std::string rest = chunks_;
    if (needs_count_) rest += riff_chunk("fact", short_size(frames.value_or(0)));
    rest += "data" + short_size(data);
    const std::uint64_t riff =
        4 + (large || revisit_ ? 8 + long_sizes : 0) + rest.size() + data + data % 2;

    std::string bytes = (large ? "RF64" : "RIFF") + short_size(riff) + "WAVE";
    if (large || revisit_) {
      std::string sizes;
      for (const std::uint64_t size : {riff, data, frames.value_or(0)}) {
        append_number(sizes, large ? size : 0, 8);
      }
      sizes.resize(long_sizes);
      bytes += riff_chunk(large ? "ds64" : "JUNK", sizes);
    }
    return bytes + rest;
  }

  std::string chunks_;
  std::size_t frame_bytes_;
  std::uint64_t rf64_from_;
  bool needs_count_;  // of samples, in a fact chunk
  bool revisit_;      // the header is written again when the length is known
  bool sized_;
};

}  // namespace

std::unique_ptr<SignalWriter> write_wav(const File& out, const SignalInfo& info, Warn warn,
                                        std::uint64_t rf64_from) {
  constexpr std::size_t most_frame_bytes = 0xFFFF;
  if (info.channels.size() * stored_width(info) > most_frame_bytes) {
    fail("{}: WAV cannot hold {} channels of {}; write .npy instead", out.name(),
         info.channels.size(), sample_formats[info.sample_format]);
  }
  return std::make_unique<WavWriter>(out, info, std::move(warn), rf64_from);
}

}  // namespace wavebank
