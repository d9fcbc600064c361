#include <algorithm>

#include "formats/bands/band_table.hpp"
#include "formats/bands/table_metadata.hpp"
#include "formats/text/text_output.hpp"

namespace wavebank {
namespace {

void put_band(TextOutput& table, const BandStore& bands, std::size_t band) {
  const Metadata& metadata = bands.metadata();
  const std::string name = metadata.bands()[band].name + ',';
  const std::uint64_t length = metadata.band_length(band);
  const bool single = metadata.precision == Precision::f32;
  const std::uint64_t at_once = block_values / metadata.channels();
  Frames frames;
  for (std::uint64_t first = 0; first < length; first += at_once) {
    resize(frames, metadata.channels(), std::min(at_once, length - first));
    for (std::size_t c = 0; c < frames.size(); ++c) bands.read(band, c, first, frames[c]);
    for (std::size_t i = 0; i < frame_count(frames); ++i) {
      table.put(name);
      table.put_integer(first + i);
      table.put_delimiter();
      table.put_rounded(metadata.time_of(band, first + i));
      for (const auto& channel : frames) {
        table.put_delimiter();
        table.put_number(channel[i], single);
      }
      table.put('\n');
    }
  }
}

}  // namespace

void write_band_table(const File& out, const BandStore& bands) {
  TextOutput table(out);
  table.put(metadata_lines(bands.metadata()));
  table.put("band,index,time");
  for (const std::string& name : bands.metadata().signal.channels) {
    table.put_delimiter();
    table.put_name(name);
  }
  table.put('\n');
  for (std::size_t band = 0; band < bands.metadata().bands().size(); ++band) {
    put_band(table, bands, band);
  }
  table.flush();
}

}  // namespace wavebank
