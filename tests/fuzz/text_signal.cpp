// Reads any bytes as a text signal, and writes what was read both ways.
#include "formats/tables/text_signal.hpp"

#include <cstddef>
#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {  // NOLINT
  using namespace wavebank;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  ReadOptions options;
  if (size % 2 == 0) options.missing = Missing::zero;
  if (size % 5 == 0) options.columns = {"2"};
  try {
    const auto reader = read_text(Input::from_bytes(text, "fuzz.csv"), options);
    const File out = File::temporary();
    const auto writer = write_text(out, reader->info());
    const auto rewriter = reader->rewriter(out);
    for (Frames frames; reader->read(frames, 64) > 0;) {
      writer->write(frames);
      rewriter->write(frames);
    }
    writer->finish();
    rewriter->finish();
  } catch (const Error&) {
    return 0;  // a refusal is a right answer
  }
  return 0;
}
