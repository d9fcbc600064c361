#include "formats/recordings/recording.hpp"
#include "target.hpp"

void parse(std::string_view bytes) {
  using namespace wavebank;
  ReadOptions options{.audio = {.allow_truncated = bytes.size() % 2 == 1}};
  if (bytes.size() % 3 == 0) options.columns = {"1"};
  read_through(*read_edf(Input::from_bytes(bytes, "fuzz"), options));
}
