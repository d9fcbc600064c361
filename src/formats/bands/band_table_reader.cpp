#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "formats/bands/axis_lines.hpp"
#include "formats/bands/band_table.hpp"
#include "formats/bands/table_metadata.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/rows.hpp"
#include "formats/tables/cells/text_output.hpp"

namespace wavebank {
namespace {

// What stands above the coefficients.
struct TableHead {
  std::vector<std::string> metadata_lines;
  char delimiter = ',';
  Place data;
  std::size_t band_column = 0, index_column = 0;
  std::vector<std::size_t> value_columns;
  std::vector<std::string> value_names;
};

// Lower case, and without what quoting, padding or a wide encoding adds.
std::string bare_text(std::string_view text) {
  std::string bare = lower_case(text);
  std::erase_if(bare, [](char c) { return c == '\0' || c == '"' || c == ' ' || (c & 0x80) != 0; });
  return bare;
}

bool starts_metadata(std::string_view line) {
  return bare_text(line.substr(0, 64)).starts_with("#{");
}

// Fills in the columns if this line is the header.
bool read_column_names(std::string_view line, TableHead& head) {
  for (const char delimiter : {',', ';', '\t', '|'}) {
    Row row;
    Place unused;
    std::string_view text = line;
    take_row(text, delimiter, unused, row);
    const auto column_of = [&](std::string_view name) -> std::size_t {
      return std::ranges::find(row.cells, name,
                               [](const Cell& cell) { return bare_text(cell.text); }) -
             row.cells.begin();
    };
    head.band_column = column_of("band");
    head.index_column = column_of("index");
    if (std::max(head.band_column, head.index_column) == row.cells.size()) continue;
    head.delimiter = delimiter;
    const std::size_t time = column_of("time");
    for (std::size_t c = 0; c < row.cells.size(); ++c) {
      if (c == head.band_column || c == head.index_column || c == time || row[c].empty()) continue;
      head.value_columns.push_back(c);
      head.value_names.emplace_back(unescaped_name(row.cells[c].content()));
    }
    return true;
  }
  return false;
}

// A line of metadata is as long as the tag that it holds, which may pass the limit for a row.
std::string next_comment(RowReader& lines) {
  std::string line;
  while (line.size() <= limits::json_bytes) {
    const std::string_view piece = lines.ahead().substr(0, limits::field_bytes);
    if (piece.size() < limits::field_bytes || piece.find_first_of("\r\n") != piece.npos) {
      return line.append(lines.next_line());
    }
    line += piece;
    lines.pass(piece.size(), 0);
  }
  return line;
}

TableHead read_table_head(const Input& input) {
  TableHead head;
  head.data = {input.position()};
  RowReader lines(input, head.data, no_delimiter);
  while (head.data.offset <= limits::json_bytes && !lines.ahead().empty()) {
    const std::string_view text = lines.ahead();
    const bool comment = text.starts_with('#') || text.starts_with("\"#");
    if (!comment && read_column_names(text, head)) return head;
    const std::string line = comment ? next_comment(lines) : std::string(lines.next_line());
    if (comment && (!head.metadata_lines.empty() || starts_metadata(line)) && !is_axis_line(line)) {
      head.metadata_lines.emplace_back(line);
    }

    head.data = lines.place();
    if (!comment && head.data.line > head.metadata_lines.size() + 1000) break;
  }
  check_json_size(head.data.offset, input.name() + ": its metadata");
  fail("{}: has no header row band,index,time; restore it", input.name());
}

template <class Visit>
void for_each_table_row(const Input& input, const TableHead& head, Visit visit) {
  RowReader rows(input, head.data, head.delimiter);
  Row row;
  rows.next(row);  // the header
  while (rows.next(row)) {
    if (!row.is_blank() && !row.is_comment()) visit(row);
  }
}

Metadata table_metadata(const Input& input, const TableHead& head, const Description& description) {
  if (!head.metadata_lines.empty()) {
    Metadata metadata = metadata_from_lines(head.metadata_lines, input.name());
    check_agreement(description, metadata, input.name());
    return metadata;
  }
  std::set<std::string> names;
  for_each_table_row(input, head, [&](const Row& row) {
    if (names.size() >> limits::wpt_levels == 0)
      names.insert(lower_case(row[head.band_column].substr(0, 32)));
  });
  Metadata metadata =
      described(description, {names.begin(), names.end()}, head.value_names.size(), input.name());
  metadata.signal.kind = "csv";
  metadata.signal.channels = head.value_names;
  return metadata;
}

std::vector<std::size_t> channel_columns(const TableHead& head, const Metadata& metadata,
                                         const std::string& file, const Warn& warn) {
  auto columns =
      match_channels(head.value_names, metadata, fmt::format("{}:{}", file, head.data.line), warn);
  for (std::size_t& column : columns) column = head.value_columns[column];
  return columns;
}

// Gathers rows, in any order, into a spool.
class RowGatherer {
 public:
  RowGatherer(BandSpool& spool, const TableHead& head, std::vector<std::size_t> columns,
              std::uint64_t file_bytes)
      : spool_(spool),
        metadata_(spool.metadata()),
        head_(head),
        columns_(std::move(columns)),
        bands_(metadata_.bands().size()) {
    double rows = 0;
    for (std::size_t b = 0; b < bands_.size(); ++b) {
      bands_[b].length = metadata_.band_length(b);
      numbers_[metadata_.bands()[b].name] = b;
      rows += static_cast<double>(bands_[b].length);
    }
    // A file that cannot hold what its metadata claims is only counted, to name a band.
    if (rows > static_cast<double>(file_bytes)) return;
    for (Gathered& band : bands_) band.seen.resize(band.length);
  }

  void add(const Row& row) {
    const std::size_t b = band_of(row);
    Gathered& band = bands_[b];
    const std::uint64_t index = index_of(row, b);
    ++band.rows;
    if (band.seen.empty()) return;
    if (band.seen[index]) {
      fail("{}:{}: coefficient {} of band {} stands twice; remove one row", spool_.name(),
           row.place.line, index, name_of(b));
    }
    band.seen[index] = true;
    if (index != band.next) flush(b);
    band.next = index + 1;
    for (const std::size_t column : columns_) band.held.push_back(value_of(row, column, b));
    held_ += columns_.size();
    if (held_ >= block_values) flush_all();
  }

  void finish() {
    flush_all();
    for (std::size_t b = 0; b < bands_.size(); ++b) {
      const Gathered& band = bands_[b];
      if (band.rows == 0)
        fail("{}: band {} is missing; restore its rows, with zeros if need be", spool_.name(),
             name_of(b));
      if (const auto gap = std::ranges::find(band.seen, false); gap != band.seen.end()) {
        fail(
            "{}: band {} has {} of its {}, and none of index {}; restore the rows, with zeros if "
            "need be",
            spool_.name(), name_of(b), band.rows, counted(band.length, "coefficient"),
            gap - band.seen.begin());
      }
      check_band_shape(metadata_, b, band.rows, columns_.size(), spool_.name());
    }
  }

 private:
  struct Gathered {
    std::uint64_t length = 0, rows = 0;
    std::vector<bool> seen;
    std::vector<double> held;  // the rows up to `next`, not yet in the spool
    std::uint64_t next = 0;
  };

  const std::string& name_of(std::size_t band) const { return metadata_.bands()[band].name; }

  std::size_t band_of(const Row& row) {
    const std::string_view name = row[head_.band_column];
    if (name == name_of(last_band_)) return last_band_;
    const auto found = numbers_.find(lower_case(name));
    if (found == numbers_.end()) {
      fail(
          "{}:{}: '{}' is no band of this transform, which has {} to {}; correct or remove the row",
          spool_.name(), row.place.line, excerpt(name), name_of(0), name_of(bands_.size() - 1));
    }
    return last_band_ = found->second;
  }

  std::uint64_t index_of(const Row& row, std::size_t band) const {
    const std::string_view cell = row[head_.index_column];
    const bool points = could_be_thousands(cell) && cell.find('.') != cell.npos && decimal_ == ',';
    const double index =
        parse_number(cell, points ? ',' : '.').value_or(parse_number(cell, ',').value_or(-1));
    if (index >= 0 && index < static_cast<double>(bands_[band].length) &&
        index == std::floor(index)) {
      return static_cast<std::uint64_t>(index);
    }
    fail("{}:{}: band {} has indices from 0 to {}, not '{}'; keep each band's shape", spool_.name(),
         row.place.line, name_of(band), bands_[band].length - 1, excerpt(cell));
  }

  // The first cell with a decimal mark shows which it is.
  double value_of(const Row& row, std::size_t column, std::size_t band) {
    const std::string_view cell = row[column];
    if (const std::size_t mark = decimal_ ? cell.npos : cell.find_last_of(".,");
        mark != cell.npos) {
      decimal_ = cell[mark];
    }
    const bool single = metadata_.precision == Precision::f32;
    double value = parse_number(cell, decimal_.value_or('.')).value_or(std::nan(""));
    if (single) value = static_cast<float>(value);
    if (std::isfinite(value)) return value;
    fail("{}:{}: column {} of band {} holds '{}', not a finite number; correct it", spool_.name(),
         row.place.line, column + 1, name_of(band), excerpt(cell));
  }

  void flush(std::size_t b) {
    const std::vector<double> held = std::exchange(bands_[b].held, {});
    std::vector<double> run(held.size() / columns_.size());
    for (std::size_t c = 0; c < columns_.size() && !run.empty(); ++c) {
      for (std::size_t i = 0; i < run.size(); ++i) run[i] = held[i * columns_.size() + c];
      spool_.put(b, c, bands_[b].next - run.size(), run);
    }
    held_ -= held.size();
  }

  void flush_all() {
    for (std::size_t b = 0; b < bands_.size(); ++b) flush(b);
  }

  BandSpool& spool_;
  const Metadata& metadata_;
  const TableHead& head_;
  std::vector<std::size_t> columns_;  // of each channel
  std::vector<Gathered> bands_;
  std::map<std::string, std::size_t> numbers_;  // of the bands, by name
  std::size_t last_band_ = 0, held_ = 0;
  std::optional<char> decimal_;
};

}  // namespace

bool is_band_table(Input& input) {
  std::string text = bare_text(input.peek(512));
  std::ranges::replace_if(text, [](char c) { return c == ';' || c == '\t' || c == '|'; }, ',');
  if (text.find("#{format:") != text.npos && text.find("transform:") != text.npos) return true;
  const std::size_t header = text.find("band,index,");
  return header != text.npos && (header == 0 || !is_letter(text[header - 1]));
}

std::unique_ptr<BandReader> read_band_table(Input input, const BandReadOptions& options) {
  input = prepared_text(std::move(input));
  const TableHead head = read_table_head(input);
  Metadata metadata = table_metadata(input, head, options.description);
  read_axis_lines(input, metadata.signal, options.warn);
  auto spool = std::make_unique<BandSpool>(metadata, input.name());
  RowGatherer gatherer(*spool, head,
                       channel_columns(head, spool->metadata(), input.name(), options.warn),
                       input.size());
  for_each_table_row(input, head, [&](const Row& row) { gatherer.add(row); });
  gatherer.finish();
  return spool;
}

}  // namespace wavebank
