#include <string>

#include "formats/audio/containers/container.hpp"
#include "target.hpp"

namespace wavebank {

// Only our own inspection and edits: decoding would fuzz libsndfile.
FUZZ_TARGET(audio_container, std::string_view bytes) {
  const Input input = Input::from_bytes(bytes, "fuzz");
  const Container container = inspect_container(input);
  const EditedFile edited(container.slice, container.edits);
  std::string shown(edited.size() + 1, '\0');
  if (edited.read_at(0, shown) != edited.size()) std::abort();
}

}  // namespace wavebank
