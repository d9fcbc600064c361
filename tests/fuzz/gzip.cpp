#include "formats/archives/gzip.hpp"

#include "target.hpp"

void parse(std::string_view bytes) {
  using namespace wavebank;
  Input input = Input::from_bytes(bytes, "fuzz");
  unpack_if_gzip(input);
}
