#include "formats/bands/metadata.hpp"

#include "target.hpp"

namespace wavebank {

// What is accepted must be written again, and read back the same.
FUZZ_TARGET(metadata, std::string_view bytes) {
  const std::string text = metadata_text(parse_metadata(bytes, "fuzz"));
  try {
    if (metadata_text(parse_metadata(text, "again")) != text) std::abort();
  } catch (const Error&) {
    std::abort();
  }
}

}  // namespace wavebank
