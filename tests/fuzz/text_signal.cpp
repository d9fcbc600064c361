// Reads any bytes as a text signal, and writes what was read both ways.
#include "formats/tables/text_signal.hpp"

#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(text_signal, std::string_view text) {
  const std::size_t size = text.size();
  ReadOptions options;
  if (size % 2 == 0) options.missing = size % 8 < 4 ? Missing::zero : Missing::interpolate;
  if (size % 5 == 0) options.columns = {"2"};
  options.table.transpose = size % 3 == 1;
  options.table.flatten = size % 3 == 2;
  if (size % 7 == 0) options.table.names_column = "1";
  if (size % 11 == 0) options.missing_values = {"-99", "M"};
  options.audio.allow_truncated = size % 13 == 0;
  const RewriteStyle style{size % 4 < 2 ? std::optional('\t') : std::nullopt, size % 10 == 0};
  const auto reader = read_text(Input::from_bytes(text, "fuzz.csv"), options);
  const File out = File::temporary();
  const auto writer = write_text(out, reader->info());
  const auto rewriter = reader->rewriter(out, style);
  for (Frames frames; reader->read(frames, 64) > 0;) {
    writer->write(frames);
    if (rewriter) rewriter->write(frames);
  }
  writer->finish();
  if (rewriter) rewriter->finish();
}

}  // namespace wavebank
