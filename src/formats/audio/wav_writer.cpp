#include <utility>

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

std::string format_chunk(const SignalInfo& info) {
  const std::size_t width = width_of(info.sample_format);
  const std::size_t channels = info.channels.size();
  const auto rate = static_cast<std::uint64_t>(*info.rate_hz);
  const unsigned encoding = is_float(info.sample_format) ? wav_float : wav_pcm;
  const bool extensible = info.channel_mask != 0;
  std::string body;
  append_number(body, extensible ? wav_extensible : encoding, 2);
  append_number(body, channels, 2);
  append_number(body, rate, 4);
  append_number(body, rate * channels * width, 4);
  append_number(body, channels * width, 2);
  append_number(body, 8 * width, 2);
  if (extensible || encoding == wav_float) append_number(body, extensible ? 22 : 0, 2);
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
    for (const auto& [common, chunk] : audio_tags) name = name == common ? chunk : name;
    if (name.size() == 4) list += riff_chunk(name, text + '\0');
  }
  return list.empty() ? list : riff_chunk("LIST", "INFO" + list);
}

class WavWriter final : public PcmWriter {
 public:
  WavWriter(const File& out, const SignalInfo& info, Warn warn)
      : PcmWriter(out, info.sample_format, std::move(warn)),
        chunks_(format_chunk(info) + tag_chunk(info)),
        frame_bytes_(info.channels.size() * width_of(info.sample_format)),
        floating_(is_float(info.sample_format)),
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
  // One that will be written again keeps room for the 64-bit sizes of RF64.
  std::string header(std::optional<std::uint64_t> frames) const {
    constexpr std::size_t long_sizes = 28;
    const std::uint64_t data = frames.value_or(0) * frame_bytes_;
    const bool large = data + chunks_.size() + 100 > wav_no_size;
    const auto short_size = [&](std::uint64_t size) {
      std::string bytes;
      append_number(bytes, frames && !large ? size : wav_no_size, 4);
      return bytes;
    };
    std::string rest = chunks_;
    if (floating_) rest += riff_chunk("fact", short_size(frames.value_or(0)));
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
  bool floating_;
  bool revisit_;
  bool sized_;
};

}  // namespace

std::unique_ptr<SignalWriter> write_wav(const File& out, const SignalInfo& info, Warn warn) {
  return std::make_unique<WavWriter>(out, info, std::move(warn));
}

}  // namespace wavebank
