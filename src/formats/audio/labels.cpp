#include "formats/audio/labels.hpp"

#include <algorithm>
#include <utility>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "io/bytes.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// Front, back and side; left, right and centre; and low-frequency effects.
namespace speaker_bits {
enum Bit { fl, fr, fc, lfe, bl, br, flc, frc, bc, sl, sr };
}
constexpr int speaker_count = 18;  // the last seven are overhead

constexpr std::uint32_t layout_by_descriptions = 0;
constexpr std::uint32_t layout_by_bitmap = 1;

// The layouts of Apple's Core Audio Format specification that a mask can describe, by the upper
// half of their tag. The lower half is the number of channels.
const std::map<std::uint32_t, Speakers>& core_audio_layouts() {
  using namespace speaker_bits;
  static const std::map<std::uint32_t, Speakers> layouts{{101, {fl, fr}},
                                                         {108, {fl, fr, bl, br}},
                                                         {109, {fl, fr, bl, br, fc}},
                                                         {110, {fl, fr, bl, br, fc, bc}},
                                                         {113, {fl, fr, fc}},
                                                         {114, {fc, fl, fr}},
                                                         {115, {fl, fr, fc, bc}},
                                                         {116, {fc, fl, fr, bc}},
                                                         {117, {fl, fr, fc, bl, br}},
                                                         {118, {fl, fr, bl, br, fc}},
                                                         {119, {fl, fc, fr, bl, br}},
                                                         {120, {fc, fl, fr, bl, br}},
                                                         {121, {fl, fr, fc, lfe, bl, br}},
                                                         {122, {fl, fr, bl, br, fc, lfe}},
                                                         {123, {fl, fc, fr, bl, br, lfe}},
                                                         {124, {fc, fl, fr, bl, br, lfe}},
                                                         {125, {fl, fr, fc, lfe, bl, br, bc}},
                                                         {126, {fl, fr, fc, lfe, bl, br, flc, frc}},
                                                         {127, {fc, flc, frc, fl, fr, bl, br, lfe}},
                                                         {128, {fl, fr, fc, lfe, sl, sr, bl, br}},
                                                         {129, {fl, fr, bl, br, fc, lfe, flc, frc}},
                                                         {131, {fl, fr, bc}},
                                                         {132, {fl, fr, bl, br}},
                                                         {133, {fl, fr, lfe}},
                                                         {134, {fl, fr, lfe, bc}},
                                                         {135, {fl, fr, lfe, bl, br}},
                                                         {136, {fl, fr, fc, lfe}},
                                                         {137, {fl, fr, fc, lfe, bc}},
                                                         {138, {fl, fr, bl, br, lfe}},
                                                         {139, {fl, fr, bl, br, fc, bc}},
                                                         {141, {fc, fl, fr, bl, br, bc}},
                                                         {142, {fc, fl, fr, bl, br, bc, lfe}},
                                                         {143, {fc, fl, fr, sl, sr, bl, br}}};
  return layouts;
}

Speakers speakers_of(std::uint32_t mask) {
  Speakers speakers;
  for (int bit = 0; bit < speaker_count; ++bit) {
    if ((mask >> bit & 1U) != 0) speakers.push_back(bit);
  }
  return speakers;
}

Speakers layout_of_size(std::size_t channels, std::initializer_list<Speakers> layouts) {
  const auto* found = std::ranges::find(layouts, channels, &Speakers::size);
  return found == layouts.end() ? Speakers() : *found;
}

}  // namespace

void read_info_list(std::string_view list, Tags& tags) {
  if (!list.starts_with("INFO")) return;
  for (std::uint64_t at = 4; at + 8 <= list.size();) {
    std::string_view name = list.substr(at, 4);
    const std::uint64_t size = number_at(list, at + 4, 4);
    const std::string_view text = list.substr(at + 8, size);
    for (const TagNames& tag : audio_tags) name = name == tag.wav ? tag.name : name;
    if (!text.empty() && text[0] != '\0') {
      tags[valid_utf8(name)] = valid_utf8(text.substr(0, text.find('\0')));
    }
    at += 8 + size + size % 2;
  }
}

void limit_tags(Tags& tags, const std::string& file, const Warn& warn) {
  // JSON takes up to six bytes for one, and the rest of the metadata needs space too.
  constexpr std::size_t most_bytes = limits::json_bytes / 8;
  constexpr std::size_t punctuation_bytes = 4;
  std::size_t used = 0;
  const std::size_t dropped = std::erase_if(tags, [&](const auto& tag) {
    const std::size_t bytes = tag.first.size() + tag.second.size() + punctuation_bytes;
    if (used + bytes > most_bytes) return true;
    used += bytes;
    return false;
  });
  if (dropped == 0) return;
  warn(fmt::format("{}: left out {}, past the limit of {} MiB for all tags", file,
                   counted(dropped, "tag"), most_bytes >> 20));
}

// Section 4.3.9 of the Vorbis I specification, which Opus follows too.
Speakers vorbis_speakers(std::size_t channels) {
  using namespace speaker_bits;
  return layout_of_size(channels, {{fl, fc, fr},
                                   {fl, fr, bl, br},
                                   {fl, fc, fr, bl, br},
                                   {fl, fc, fr, bl, br, lfe},
                                   {fl, fc, fr, sl, sr, bc, lfe},
                                   {fl, fc, fr, sl, sr, bl, br, lfe}});
}

// The format calls the last two of five or six "back/surround". The flac program takes them as
// side.
Speakers flac_speakers(std::size_t channels) {
  using namespace speaker_bits;
  return layout_of_size(channels, {{fl, fr, fc},
                                   {fl, fr, bl, br},
                                   {fl, fr, fc, sl, sr},
                                   {fl, fr, fc, lfe, sl, sr},
                                   {fl, fr, fc, lfe, bc, sl, sr},
                                   {fl, fr, fc, lfe, bl, br, sl, sr}});
}

Speakers core_audio_speakers(std::string_view layout) {
  const std::uint32_t tag = big_number_at(layout, 0, 2);
  if (tag == layout_by_bitmap) return speakers_of(big_number_at(layout, 4, 4));
  if (tag != layout_by_descriptions) {
    return core_audio_layouts().contains(tag) ? core_audio_layouts().at(tag) : Speakers();
  }
  constexpr std::size_t description_bytes = 20;
  Speakers speakers;
  for (std::size_t at = 12; at + description_bytes <= layout.size(); at += description_bytes) {
    const std::uint64_t label = big_number_at(layout, at, 4);
    if (label < 1 || label > speaker_count) return {};
    speakers.push_back(static_cast<int>(label) - 1);
  }
  return speakers;
}

// More programs understand a tag than a bitmap.
std::string core_audio_layout(std::uint32_t mask) {
  const Speakers speakers = speakers_of(mask);
  const auto& layouts = core_audio_layouts();
  const auto named =
      std::ranges::find_if(layouts, [&](const auto& layout) { return layout.second == speakers; });
  const bool has_tag = named != layouts.end();
  std::string bytes;
  append_big_number(bytes, has_tag ? named->first << 16 | speakers.size() : layout_by_bitmap << 16,
                    4);
  append_big_number(bytes, has_tag ? 0 : mask, 4);
  append_big_number(bytes, 0, 4);  // the number of descriptions
  return bytes;
}

std::uint32_t mask_of(std::span<const int> speakers) {
  std::uint32_t mask = 0;
  for (const int speaker : speakers) {
    if ((mask >> speaker & 1U) != 0) return 0;
    mask |= 1U << speaker;
  }
  return mask;
}

}  // namespace wavebank
