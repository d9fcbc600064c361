#include "formats/bands/metadata.hpp"

#include "target.hpp"

// What is accepted must be written again, and read back the same.
void parse(std::string_view bytes) {
  using namespace wavebank;
  const std::string text = metadata_text(parse_metadata(bytes, "fuzz"));
  try {
    if (metadata_text(parse_metadata(text, "again")) != text) std::abort();
  } catch (const Error&) {
    std::abort();
  }
}
