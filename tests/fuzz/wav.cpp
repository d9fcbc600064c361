#include "formats/audio/wav.hpp"

#include "io/bytes.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(wav, std::string_view bytes) {
  // Only the two encodings whose samples we read ourselves: the rest would fuzz libsndfile.
  const std::size_t format = bytes.find("fmt ");
  if (!is_wav(bytes) || format == std::string_view::npos) return;
  const auto encoding = number_at(bytes, format + 8, 2);
  if (encoding != wav_pcm && encoding != wav_float && encoding != wav_extensible) return;
  read_through(*read_wav(Input::from_bytes(bytes, "fuzz"),
                         {.audio = {.allow_truncated = bytes.size() % 2 == 1}}));
}

}  // namespace wavebank
