#include "formats/tables/along_rows.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "formats/tables/bad_row.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/hints.hpp"
#include "formats/tables/rewriter.hpp"
#include "formats/tables/row_axes.hpp"

namespace wavebank {
namespace {

// Parses rows into one run of a spool, end to end.
class AlongRowsReader : public SignalReader {
 public:
  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, *info_.length - position_);
    resize(frames, info_.channels.size(), count);
    for (std::size_t c = 0; c < frames.size(); ++c) read_channel(c, position_, frames[c]);
    position_ += count;
    return count;
  }

  std::unique_ptr<SignalWriter> rewriter(const File& out, const RewriteStyle& style) override {
    return rewrite_table(table_, out, style);
  }

 protected:
  // The part of the run that is one channel.
  struct Stretch {
    std::uint64_t first = 0, count = 0;
  };

  AlongRowsReader(Table table, ReadOptions options)
      : table_(std::move(table)), options_(std::move(options)), pieces_(table_) {
    info_.kind = "csv";
    info_.rate_hz = layout().header.rate_hz;
  }

  const Layout& layout() const { return table_.layout; }
  std::uint64_t parsed() const { return spooled_ + held_.size(); }

  // Moves to the next row of data; false if there is none.
  bool next_row() {
    follows_blank_ = false;
    while (pieces_.next()) {
      if (!pieces_.starts_row()) continue;
      if (!pieces_.is_other()) return true;
      follows_blank_ |= pieces_.row.is_blank();
    }
    return false;
  }

  // Parses the row, up to its last cell that is not empty. Returns false if it starts a footer.
  bool parse_row() {
    const std::size_t held_before = held_.size();
    const Row& row = pieces_.row;
    if (!row.continues && pieces_.size() <= table_.roles.signals.front()) {
      return fail_unless_footer(table_.roles.signals.front());
    }
    do {
      for (std::size_t i = 0; i < pieces_.size(); ++i) {
        const std::size_t column = pieces_.first_column + i;
        if (column == table_.roles.names) name_ = row.cells[i].content();
        if (table_.roles.holds_samples(column) ? parse_cell(row[i], column) : !is_stray(i))
          continue;
        if (pieces_.starts_row()) held_.resize(held_before);
        return fail_unless_footer(i);
      }
      if (held_.size() >= block_values) flush();
    } while (row.continues && pieces_.next());
    return true;
  }

  bool fail_unless_footer(std::size_t cell) {
    const std::uint64_t line = pieces_.row.place.line;
    const std::string fault =
        cell_fault(table_, pieces_.row, cell, pieces_.first_column + cell, parsed(), options_);
    if (parsed() == 0 || !pieces_.starts_row() ||
        !pass_footer(table_, pieces_.reader(), pieces_.row, follows_blank_, options_.warn)) {
      throw Error(fault);
    }
    table_.layout.end_line = line;
    return false;
  }

  void append_missing(std::uint64_t count) { held_.insert(held_.end(), count, std::nan("")); }

  // Ends the parsing, once the channels have their names and stretches.
  void finish() {
    flush();
    info_.length = std::ranges::max(stretches_, {}, &Stretch::count).count;
    const auto read = [this](auto... arguments) { read_channel(arguments...); };
    hint_at_missing_value(layout().file, info_, read, options_);
  }

  Table table_;
  ReadOptions options_;
  RowPieces pieces_;
  std::string name_;  // of the row that was parsed last
  std::vector<Stretch> stretches_;

 private:
  bool parse_cell(std::string_view cell, std::size_t column) {
    const auto number = layout().number_in(cell, column);
    if (!number) return false;
    const bool missing = !std::isfinite(*number) || layout().missing.has_number(*number);
    if (missing && options_.missing == Missing::error) return false;
    held_.push_back(missing ? std::nan("") : *number);
    if (!missing && !thousands_warned_) {
      thousands_warned_ = warn_of_thousands(layout(), pieces_.row, cell, *number, options_);
    }
    return true;
  }

  // Whether the cell holds a number beyond all the columns of the first rows.
  bool is_stray(std::size_t cell) const {
    const std::size_t column = pieces_.first_column + cell;
    return column >= layout().columns.size() && column != table_.roles.names &&
           kind_of(pieces_.row[cell]) == CellKind::number;
  }

  void flush() {
    spool_.write(0, spooled_, held_);
    spooled_ = parsed();
    held_.clear();
  }

  // A channel that is shorter than the others ends in missing values.
  void read_channel(std::size_t channel, std::uint64_t first, std::span<double> samples) const {
    const Stretch& stretch = stretches_[channel];
    const std::size_t count =
        std::min<std::uint64_t>(samples.size(), stretch.count - std::min(first, stretch.count));
    spool_.read(0, stretch.first + first, samples.first(count));
    std::ranges::fill(samples.subspan(count), std::nan(""));
  }

  Spool spool_{1};
  std::vector<double> held_;
  std::uint64_t spooled_ = 0, position_ = 0;
  bool follows_blank_ = false, thousands_warned_ = false;
};

class FlattenedReader final : public AlongRowsReader {
 public:
  FlattenedReader(Table table, const ReadOptions& options)
      : AlongRowsReader(std::move(table), options) {
    std::optional<FlattenedAxis> axis;
    if (table_.roles.time) axis.emplace(table_, options);
    std::uint64_t rows = 0;
    std::uint64_t last_row_start = 0;
    for (; next_row(); ++rows) {
      const Place place = pieces_.row.place;
      if (axis && !axis->add(pieces_.row) && !fail_unless_footer(*table_.roles.time)) break;
      if (rows > 0 && !table_.roles.open_ended) fill_row_above(rows);
      last_row_start = parsed();
      if (!parse_row()) break;
      last_line_ = place.line;
    }
    stretches_ = {{0, checked_length(last_row_start)}};
    info_.channels = default_channel_names(1);
    if (!options.columns.empty() && table_.roles.open_ended) {
      for (const std::string& wanted : options.columns)
        find_column(wanted, info_.channels, layout().file);
    }
    finish();
    if (axis) axis->settle(rows, info_);
  }

 private:
  // In a table with fixed columns, only the last row may be short.
  void fill_row_above(std::uint64_t rows) {
    const auto& signals = table_.roles.signals;
    const std::uint64_t lacking = rows * signals.size() - parsed();
    if (lacking > 0 && options_.missing == Missing::error) {
      fail("{}:{}: {} is empty; fill it in, or use --missing interpolate or --missing zero",
           layout().file, last_line_, layout().describe(signals[signals.size() - lacking]));
    }
    append_missing(lacking);
  }

  std::uint64_t checked_length(std::uint64_t last_row_start) const {
    const std::uint64_t declared = layout().declared_length.value_or(parsed());
    // Some programs fill the last line up with zeros.
    if (declared > last_row_start && declared <= parsed()) return declared;
    if (declared == parsed()) return declared;
    const std::string finding = fmt::format("{}: declares {} but holds {}", layout().file,
                                            counted(declared, "sample"), parsed());
    if (!options_.table.flatten && !(options_.audio.allow_truncated && parsed() < declared)) {
      fail("{}, so it is {}; fetch it again, or use --flatten to read what there is", finding,
           parsed() < declared ? "cut short" : "damaged");
    }
    options_.warn(finding + ", which are used");
    return parsed();
  }

  std::uint64_t last_line_ = 0;
};

class TransposedReader final : public AlongRowsReader {
 public:
  TransposedReader(Table table, const ReadOptions& options)
      : AlongRowsReader(std::move(table), options) {
    for (std::size_t number = 1; next_row(); ++number) {
      const Place place = pieces_.row.place;
      if (layout().lone_row && number > 1) fail_second_row();
      const std::uint64_t first = parsed();
      if (is_unwanted(number)) continue;
      name_.clear();
      if (!parse_row()) break;
      rows_.push_back({name_, number, place, {first, parsed() - first}});
      if (rows_.size() > limits::signal_channels + 1) fail_count();
    }
    warn_of_summary();
    take_axis();
    choose_rows();
    finish();
    if (axis_ && axis_->length == info_.length) {
      info_.time_column = axis_->time_column;
      if (axis_->rate_hz) info_.rate_hz = axis_->rate_hz;
    }
  }

 private:
  struct SignalRow {
    std::string name;
    std::size_t number;  // among the rows of data, from 1
    Place place;
    Stretch stretch;
  };

  // Whether --columns picks neither this row nor a namesake. The first may be the axis.
  bool is_unwanted(std::size_t number) const {
    if (options_.columns.empty() || number == 1 || pieces_.row.continues) return false;
    const auto names = table_.roles.names;
    const Row& row = pieces_.row;
    const std::string name = names && *names < row.cells.size() ? row.cells[*names].content() : "";
    const auto picks = [&](const std::string& wanted) { return is_row(wanted, name, number); };
    return std::ranges::none_of(options_.columns, picks) &&
           !picks(options_.table.time_column.value_or("none"));
  }

  static bool is_row(const std::string& wanted, const std::string& name, std::size_t number) {
    return wanted == name || wanted == std::to_string(number) ||
           (name.empty() && wanted == fmt::format("ch{}", number));
  }

  // A name that only one row has comes before a number, since class labels are numbers too.
  const SignalRow& find_row(const std::string& wanted) const {
    const auto namesakes = std::ranges::count(rows_, wanted, &SignalRow::name);
    if (namesakes == 1) return *std::ranges::find(rows_, wanted, &SignalRow::name);
    const auto row = std::ranges::find_if(
        rows_, [&](const auto& each) { return is_row(wanted, "", each.number); });
    if (row != rows_.end()) return *row;
    fail("{}: {} '{}'; give the name of one row, or its number from 1", layout().file,
         namesakes > 1 ? "several rows are named" : "has no row", wanted);
  }

  void warn_of_summary() const {
    if (rows_.size() < 2 || !options_.columns.empty() || !is_summary(rows_.back().name)) return;
    options_.warn(fmt::format(
        "{}:{}: '{}' is read as a signal; if it is a summary, pick the other rows with --columns",
        layout().file, rows_.back().place.line, excerpt(rows_.back().name)));
  }

  void take_axis() {
    const auto& chosen = options_.table.time_column;
    if (chosen == "none" || layout().lone_row) return;
    if (!chosen && !layout().header.top_row.empty()) {
      axis_ = read_axis_across(table_, layout().header.top_place, AxisRow::heading, options_);
      return;
    }
    if (!chosen && (rows_.size() < 2 || !table_.roles.names)) return;
    const SignalRow& row = chosen ? find_row(*chosen) : rows_.front();
    axis_ =
        read_axis_across(table_, row.place, chosen ? AxisRow::chosen : AxisRow::first, options_);
    if (!axis_) return;
    table_.axis_line = row.place.line;
    if (options_.columns.empty()) rows_.erase(rows_.begin() + (&row - rows_.data()));
  }

  void choose_rows() {
    if (rows_.empty())
      fail("{}: has no row of numbers but the axis; use --time-column none", layout().file);
    for (SignalRow& row : rows_) {
      const bool alone = rows_.size() == 1 && (layout().lone_row || options_.columns.empty());
      if (row.name.empty()) row.name = alone ? "value" : fmt::format("ch{}", row.number);
    }
    std::vector<SignalRow> chosen;
    chosen.reserve(options_.columns.size());
    for (const std::string& wanted : options_.columns) chosen.push_back(find_row(wanted));
    if (chosen.empty() || layout().lone_row) chosen = std::move(rows_);
    if (chosen.size() > limits::signal_channels) fail_count();
    const auto length_of = [](const SignalRow& row) { return row.stretch.count; };
    const SignalRow& longest = *std::ranges::max_element(chosen, {}, length_of);
    for (const SignalRow& row : chosen) {
      if (length_of(row) < length_of(longest) && options_.missing == Missing::error) {
        fail(
            "{}:{}: the row has {} where line {} has {}; use --missing interpolate or --missing "
            "zero "
            "to fill it up, or --flatten if all rows are one signal",
            layout().file, row.place.line, counted(length_of(row), "sample"), longest.place.line,
            length_of(longest));
      }
      info_.channels.push_back(row.name);
      stretches_.push_back(row.stretch);
      table_.signal_lines.push_back(row.place.line);
    }
  }

  [[noreturn]] void fail_second_row() const {
    const Row& row = pieces_.row;
    if (parsed() > limits::signal_channels) fail_too_wide(layout().file, row.place.line);
    fail("{}:{}: '{}' follows a row of samples; remove it", layout().file, row.place.line,
         excerpt(row.typed));
  }

  [[noreturn]] void fail_count() const {
    fail("{}: has more rows than the limit of {} channels; split it, or pick some with --columns",
         layout().file, limits::signal_channels);
  }

  std::vector<SignalRow> rows_;
  std::optional<SignalInfo> axis_;
};

}  // namespace

bool RowPieces::next() {
  first_column = row.continues ? first_column + row.cells.size() : 0;
  if (!rows_.next(row)) return false;
  if (table_.layout.shape == Shape::flat && table_.layout.delimiter == ' ')
    split_joined_numbers(row);
  return true;
}

bool RowPieces::is_other() const {
  return starts_row() &&
         (row.is_blank() || row.is_comment() || row.place.line >= table_.layout.end_line);
}

std::unique_ptr<SignalReader> read_along_rows(Table table, const ReadOptions& options) {
  if (table.layout.shape == Shape::flat)
    return std::make_unique<FlattenedReader>(std::move(table), options);
  return std::make_unique<TransposedReader>(std::move(table), options);
}

}  // namespace wavebank
