#include "formats/tables/detect/layout.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "formats/tables/cells/dialect.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/date_columns.hpp"
#include "formats/tables/detect/records.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"

namespace wavebank {
namespace {

using Body = std::vector<const PreviewRow*>;

Place after_lines(const Input& input, std::uint64_t lines) {
  RowReader reader(input, {input.position()}, no_delimiter);
  for (std::uint64_t line = 0; line < lines; ++line) {
    if (reader.next_line().empty()) {
      fail("{}: has only {}; lower --skip-rows", input.name(), counted(line, "line"));
    }
  }
  return reader.place();
}

// The first megabyte, cut back to the end of a line unless that would leave too little.
std::string first_lines(const Input& input, Place start) {
  constexpr std::size_t most = 1 << 20;
  std::string text(std::min<std::uint64_t>(most, input.size() - start.offset), '\0');
  text.resize(input.file().read_at(start.offset, text));
  const std::size_t last_end = text.find_last_of("\r\n");
  if (text.size() == most && last_end != text.npos && last_end > most / 4)
    text.resize(last_end + 1);
  return text;
}

// Excel's way to state the delimiter.
std::optional<char> take_sep_line(std::string_view& text, Place& place) {
  const bool stated =
      text.size() > 5 && lower_case(text.substr(0, 4)) == "sep=" && text.find_first_of("\r\n") == 5;
  if (!stated) return std::nullopt;
  const char delimiter = text[4];
  Row row;
  take_row(text, no_delimiter, place, row);
  return delimiter;
}

std::size_t count_in(const Body& body, std::size_t column, CellKind kind) {
  return std::ranges::count_if(body, [&](auto* row) { return row->kind(column) == kind; });
}

// Whether the column holds settings that stand beside the data, as Tektronix oscilloscopes write
// them. Each value has its key to the left, and either the keys end before the data do or an empty
// column separates them from the data.
bool holds_settings(const Body& body, std::size_t column, bool named) {
  if (column == 0) return false;
  const bool keyed = std::ranges::all_of(body, [&](auto* row) {
    return row->kind(column - 1) == CellKind::word || (*row)[column].empty();
  });
  const std::size_t keys = count_in(body, column - 1, CellKind::word);
  const bool separated = count_in(body, column + 1, CellKind::empty) == body.size() &&
                         body.front()->kind(column + 2) == CellKind::number;
  return keyed && keys > 0 &&
         (keys < body.size() ? !named || separated || column == 1 : separated && !named);
}

// If most of the column's `filled` cells have the same label and unit, gives those to the column
// and returns true. Suffixes such as K and M count as one unit, which small numbers may lack.
bool share_tags(const Body& body, std::size_t c, std::size_t filled, char decimal, Column& column) {
  const auto example =
      std::ranges::find(body, CellKind::tagged, [&](auto* row) { return row->kind(c); });
  const auto tags = example == body.end() ? std::nullopt : split_tagged((**example)[c], decimal);
  if (!tags) return false;
  const bool suffixed = power_of_suffix(tags->unit).has_value();
  std::size_t alike = std::ranges::count_if(body, [&](auto* row) {
    const auto other = split_tagged((*row)[c], decimal);
    return other && other->label == tags->label &&
           (other->unit == tags->unit || (suffixed && power_of_suffix(other->unit)));
  });
  // A single suffix among plain numbers is more likely a typing error.
  if (suffixed && alike > 1) alike += count_in(body, c, CellKind::number);
  if (2 * alike <= filled) return false;
  column.label = tags->label;
  column.suffix = tags->unit;
  if (column.unit.empty()) column.unit = tags->unit;
  if (column.label.find_first_of(":=") != column.label.npos) {
    column.name = Cell{.text = trimmed(tags->label.substr(0, tags->label.size() - 1))}.content();
  }
  return true;
}

std::size_t fixed_decimals(const Body& body, std::size_t c, char decimal) {
  constexpr std::size_t fewest_rows = 8;
  if (body.size() < fewest_rows) return 0;
  // The last row may be the one that is cut short.
  const std::size_t decimals = size_after_mark((*body.front())[c], decimal);
  return std::all_of(body.begin(), body.end() - 1,
                     [&](auto* row) { return size_after_mark((*row)[c], decimal) == decimals; })
             ? decimals
             : 0;
}

// Whether a few labels repeat in a fixed order, as when several signals are interleaved.
bool labels_cycle(const Body& body, std::size_t c) {
  constexpr int fewest_cycles = 3;
  const auto label = [&](const PreviewRow* row) { return (*row)[c]; };
  const auto again = std::ranges::find(body.begin() + 1, body.end(), label(body[0]), label);
  const auto period = again - body.begin();
  return period > 1 && fewest_cycles * period <= std::ssize(body) &&
         std::ranges::equal(again, body.end(), body.begin(), body.end() - period, {}, label, label);
}

// 20240201 is a date only below a name that says so.
bool holds_packed_dates(const Body& body, std::size_t c, const Column& column) {
  const NameSays says = what_name_says(column.name);
  return (says == NameSays::time || says == NameSays::maybe_time) && !time_unit_in(column.name) &&
         std::ranges::all_of(body,
                             [&](auto* row) { return parse_timestamp((*row)[c]).has_value(); });
}

Column judge_column(const Body& body, const PreviewRow& typical, std::size_t c,
                    const Layout& layout) {
  using enum Column::Holds;
  Column column;
  if (c < layout.header.names.size()) column.name = layout.header.names[c];
  if (c < layout.header.units.size()) column.unit = layout.header.units[c];
  column.first_cell = typical[c];
  column.quoted = c < typical.cells.size() && typical.cells[c].quoted;

  const std::size_t values = count_in(body, c, CellKind::number);
  const std::size_t gaps = count_in(body, c, CellKind::missing);
  const std::size_t others = body.size() - values - gaps - count_in(body, c, CellKind::empty);
  const bool named = !column.name.empty();
  const bool sparse = others <= values && values + gaps > 0 && (named || c < typical.cells.size());
  if (holds_settings(body, c, named)) {
    column.holds = text;
  } else if (typical.kind(c) == CellKind::timestamp || holds_packed_dates(body, c, column)) {
    column.holds = timestamps;
  } else if (share_tags(body, c, values + others, layout.decimal, column) ||
             typical.kind(c) == CellKind::number || sparse) {
    column.holds = numbers;
    column.multiplied = is_name_of_count(column.name);
    column.decimals = fixed_decimals(body, c, layout.decimal);
  } else if (others > values) {
    column.holds = text;
    column.labels_cycle = labels_cycle(body, c);
    column.has_digits =
        values > 0 ||
        2 * (count_in(body, c, CellKind::damaged) + count_in(body, c, CellKind::tagged)) > others;
  }
  return column;
}

void judge_columns(const Body& body, const PreviewRow& typical, Layout& layout) {
  std::size_t width = 0;
  for (const PreviewRow* row : body) width = std::max(width, row->width());
  for (std::size_t c = 0; c < std::max(width, layout.header.names.size()); ++c) {
    Column& column = layout.columns.emplace_back(judge_column(body, typical, c, layout));
    if (column.holds != Column::Holds::numbers) continue;
    for (const PreviewRow* row : body) {
      const auto value = layout.number_in((*row)[c], c);
      column.head.push_back(value && std::isfinite(*value) ? *value : std::nan(""));
    }
  }
}

std::vector<std::vector<std::string_view>> cells_of_data(const Body& body, const DataStart& start) {
  std::vector<std::vector<std::string_view>> columns;
  for (const std::size_t c : start.columns) {
    auto& cells = columns.emplace_back();
    for (const PreviewRow* row : body) cells.push_back((*row)[c]);
  }
  return columns;
}

// The rows of data in the preview, without comments, blank rows and summaries.
Body body_of(const Preview& preview, const DataStart& start) {
  const PreviewRow& typical = preview.rows[start.typical];
  Body body;
  for (const PreviewRow& row : std::span(preview.rows).subspan(start.row)) {
    const bool summary = row.kind(0) == CellKind::word && typical.kind(0) >= CellKind::missing;
    if (&row == &typical || (row.weight() > 0 && !summary)) body.push_back(&row);
  }
  return body;
}

// Whether there is just one row, or the start of a very long one, to judge by. Its cells cannot be
// told apart by their columns.
bool is_one_row_of_samples(const Body& body, const Header& header, const TableOptions& options) {
  if (body.size() != 1) return false;
  if (options.transpose) return true;
  const PreviewRow& row = *body.front();
  const auto cells_with_digits = std::ranges::count_if(row.cells, [](const Cell& cell) {
    return kind_of(cell.text) == CellKind::missing || std::ranges::any_of(cell.text, is_digit);
  });
  return cells_with_digits > 1 && header.names_line == 0 && row.count(CellKind::timestamp) == 0;
}

}  // namespace

bool Column::is_constant() const {
  return std::ranges::all_of(head, [&](double value) { return value == head.front(); });
}

std::optional<double> Layout::number_in(std::string_view cell, std::size_t column) const {
  if (cell.empty()) return std::nan("");
  if (const auto value = parse_number(cell, decimal)) return value;
  if (missing.has_word(cell)) return std::nan("");
  const auto tagged = split_tagged(cell, decimal);
  if (!tagged || column >= columns.size() || tagged->label != columns[column].label) {
    return std::nullopt;
  }
  if (const auto power = power_of_suffix(tagged->unit); power && columns[column].multiplied) {
    // As an exponent, the suffix makes 130.63K exactly 130630.
    return parse_number(fmt::format("{}e{}", tagged->number, *power), decimal);
  }
  return tagged->unit == columns[column].suffix ? parse_number(tagged->number, decimal)
                                                : std::nullopt;
}

std::string Layout::describe(std::size_t column) const {
  const bool named = column < columns.size() && !columns[column].name.empty();
  return named ? fmt::format("column {} ({})", column + 1, excerpt(columns[column].name))
               : fmt::format("column {}", column + 1);
}

Layout find_layout(const Input& prepared, const ReadOptions& options) {
  Layout layout{.file = prepared.name(), .missing = MissingValues(options.missing_values)};
  Place place = after_lines(prepared, options.table.skip_rows.value_or(0));
  const TableOptions& table = options.table;
  const bool may_wrap = !table.transpose && table.delimiter.value_or(' ') == ' ';
  if (const auto record = may_wrap ? find_wrapped_record(prepared, place) : std::nullopt) {
    layout.delimiter = ' ';
    layout.shape = Shape::flat;
    layout.header.rate_hz = record->rate_hz;
    layout.data = record->data;
    layout.declared_length = record->length;
    return layout;
  }
  const std::string lines = first_lines(prepared, place);
  std::string_view text = lines;
  ReadOptions stated = options;
  if (const auto sep = take_sep_line(text, place); !stated.table.delimiter)
    stated.table.delimiter = sep;
  layout.end_line = take_year_range(text, place).value_or(layout.end_line);
  const Preview preview = preview_by_best_delimiter(text, place, stated, layout.file);
  for (const PreviewRow& row : preview.rows) check_cell_sizes(row, layout.file);

  const Warn silence = [](const std::string&) {};
  const auto start = find_data_start(preview, table.transpose || table.flatten,
                                     options.table.skip_rows ? silence : options.warn, layout.file);
  if (!start) {
    if (prepared.size() == prepared.position()) fail("{}: is empty; give a signal", layout.file);
    fail("{}: holds no rows of numbers; check the file, or set --delimiter or --skip-rows",
         layout.file);
  }
  Body body = body_of(preview, *start);
  const PreviewRow& typical = preview.rows[start->typical];
  layout.delimiter = preview.delimiter;
  layout.decimal =
      options.table.decimal
          ? *options.table.decimal
          : find_decimal(cells_of_data(body, *start), preview.delimiter, options.warn, layout.file);
  layout.header = read_header(preview, *start, layout.decimal);
  std::erase_if(body, [&](auto* row) { return layout.header.has_row_like(*row); });
  layout.data = preview.rows[start->row].place;
  layout.width = typical.width();
  layout.double_spaced = body.size() > 2 && std::ranges::adjacent_find(body, [](auto* a, auto* b) {
                                              return a + 1 == b;
                                            }) == body.end();
  const bool one_row =
      start->row == start->typical && is_one_row_of_samples(body, layout.header, table);
  layout.lone_row = one_row && !table.transpose && !table.flatten;
  if (table.transpose || layout.lone_row) layout.shape = Shape::rows;
  if (table.flatten) layout.shape = Shape::flat;
  if (table.transpose) read_top_row(preview, *start, layout.header);
  if (!one_row) {
    judge_columns(body, typical, layout);
    if (!table.time_column && !table.transpose) {
      find_date_columns(layout, options.columns.empty() ? options.warn : silence);
    }
  } else if (typical.kind(0) == CellKind::word || typical.kind(0) == CellKind::timestamp) {
    layout.columns.push_back({.holds = Column::Holds::text, .name = typical.cells[0].content()});
  }
  return layout;
}

}  // namespace wavebank
