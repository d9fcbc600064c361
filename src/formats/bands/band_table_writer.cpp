#include <algorithm>

#include "base/pipeline.hpp"
#include "formats/bands/axis_lines.hpp"
#include "formats/bands/band_progress.hpp"
#include "formats/bands/band_table.hpp"
#include "formats/bands/table_metadata.hpp"
#include "formats/tables/cells/text_output.hpp"

namespace wavebank {
namespace {

// Some rows of one band, which one thread turns into text.
struct TableRows {
  TextOutput text;
  std::size_t band = 0;
  std::uint64_t first = 0;
  Frames frames = {};

  void format(const BandStore& bands) {
    const Metadata& metadata = bands.metadata();
    const std::string name = metadata.bands()[band].name + ',';
    const bool single = metadata.precision == Precision::f32;
    text.hold_back();
    for (std::size_t c = 0; c < frames.size(); ++c) bands.read(band, c, first, frames[c]);
    for (std::size_t i = 0; i < frame_count(frames); ++i) {
      text.put(name);
      text.put_integer(first + i);
      text.put_delimiter();
      text.put_rounded(metadata.time_of(band, first + i));
      for (const auto& channel : frames) {
        text.put_delimiter();
        text.put_number(channel[i], single);
      }
      text.put('\n');
    }
  }
};

// Printing digits is most of the work of a table, so it is shared among threads.
void write_rows(const File& out, const BandStore& bands, const JobControl& control) {
  const Metadata& metadata = bands.metadata();
  const std::uint64_t at_once = std::max<std::size_t>(1, block_values / 16 / metadata.channels());
  std::vector<TableRows> parts(std::min<std::size_t>(control.threads, 16), {TextOutput(out)});
  std::size_t band = 0;
  std::uint64_t first = 0;
  const auto take = [&](std::size_t t) {
    if (band == metadata.bands().size()) return false;
    const std::uint64_t left = metadata.band_length(band) - first;
    parts[t].band = band;
    parts[t].first = first;
    resize(parts[t].frames, metadata.channels(), std::min(at_once, left));
    first = left > at_once ? first + at_once : 0;
    band += first == 0 ? 1 : 0;
    return true;
  };
  BandProgress progress(metadata, control);
  const auto write = [&](std::size_t t) {
    parts[t].text.flush();
    progress.add(frame_count(parts[t].frames));
  };
  run_pipeline(parts.size(), take,
               {{Stage::any_order, [&](std::size_t t) { parts[t].format(bands); }},
                {Stage::in_order, write}});
}

}  // namespace

void write_band_table(const File& out, const BandStore& bands, const JobControl& control) {
  TextOutput table(out);
  table.put(metadata_lines(bands.metadata()));
  table.put("band,index,time");
  for (const std::string& name : bands.metadata().signal.channels) {
    table.put_delimiter();
    table.put_name(name);
  }
  table.put('\n');
  table.flush();
  write_rows(out, bands, control);
  if (const ListedAxis* axis = listed_axis(bands.metadata().signal)) write_axis_lines(out, *axis);
}

}  // namespace wavebank
