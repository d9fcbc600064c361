#include <algorithm>

#include "formats/tables/along_rows.hpp"
#include "formats/tables/detect/row_roles.hpp"
#include "formats/tables/detect/whole_columns.hpp"
#include "formats/tables/hints.hpp"
#include "formats/tables/rewriter.hpp"
#include "formats/tables/text_signal.hpp"
#include "formats/tables/time/timing.hpp"
#include "formats/tables/uneven_axis.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

std::vector<std::string> names_of_signals(const Table& table) {
  auto names = default_channel_names(table.roles.signals.size());
  for (std::size_t i = 0; i < names.size() && !table.layout.columns.empty(); ++i) {
    const std::string& name = table.layout.columns[table.roles.signals[i]].name;
    if (!name.empty()) names[i] = name;
  }
  return names;
}

Table examine_table(Input input, const ReadOptions& options) {
  const bool has_byte_order_mark = input.peek(3) == "\xEF\xBB\xBF" || is_wide_text(input.peek(512));
  Table table{.input = prepared_text(std::move(input)), .has_byte_order_mark = has_byte_order_mark};
  table.layout = find_layout(table.input, options);
  check_whole_columns(table.input, table.layout, options);
  const bool in_columns = table.layout.shape == Shape::columns;
  table.roles = (in_columns ? assign_roles : assign_roles_along_rows)(table.layout, options);
  table.blanks_are_gaps =
      options.missing != Missing::error && !table.roles.time && !table.layout.double_spaced;
  return table;
}

class TextReader : public SignalReader {
 public:
  TextReader(Table table, const ReadOptions& options)
      : table_(std::move(table)), spool_(table_.roles.signals.size() + 1) {
    hint_at_flatten(table_, options);
    const auto time = table_.roles.time;
    std::optional<TimestampColumn> timestamps;
    if (time && table_.layout.columns[*time].holds == Column::Holds::timestamps) {
      timestamps.emplace(table_.input, table_.layout, table_.roles, options);
    }
    TimestampColumn* dates = timestamps ? &*timestamps : nullptr;
    info_.kind = "csv";
    info_.channels = names_of_signals(table_);
    info_.length = parse_table(table_, dates, options, spool_);
    warn_of_repeated_header(options.warn);
    hint_at_transpose(table_, *info_.length, options);
    const auto read_channel = [this](auto... arguments) { spool_.read(arguments...); };
    hint_at_missing_value(table_.layout.file, info_, read_channel, options);
    if (time) {
      const ReadTimes read_times = [&](std::uint64_t first, std::span<double> values) {
        spool_.read(info_.channels.size(), first, values);
      };
      const Times times{measure_spacing(*info_.length, read_times), dates,
                        [this](std::uint64_t row) { return line_of(row); }};
      settle_timing(table_.layout, table_.roles, times, options, info_);
      const AxisSource axis{table_.layout.file, *info_.length, read_times,
                            dates != nullptr ? dates->origin() : 0};
      list_if_uneven(with_typed_cells(axis, table_), *info_.time_column);
    } else {
      info_.rate_hz = table_.layout.header.rate_hz;
    }
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, *info_.length - position_);
    resize(frames, info_.channels.size(), count);
    for (std::size_t c = 0; c < frames.size(); ++c) spool_.read(c, position_, frames[c]);
    position_ += count;
    return count;
  }

  std::unique_ptr<SignalWriter> rewriter(const File& out, const RewriteStyle& style) override {
    return rewrite_table(table_, out, style);
  }

 private:
  void warn_of_repeated_header(const Warn& warn) const {
    // A time column shows by itself whether the parts follow on.
    if (table_.repeated_header_line > 0 && !table_.roles.time) {
      warn(fmt::format(
          "{}:{}: the header comes again, and the parts are joined; if they are separate "
          "recordings, split the file",
          table_.layout.file, table_.repeated_header_line));
    }
  }

  std::uint64_t line_of(std::uint64_t sample) const {
    RowReader rows = table_.rows();
    Row row;
    while (rows.next(row) && (!table_.holds_sample(row) || sample-- > 0)) {
    }
    return row.place.line;
  }

  Table table_;
  Spool spool_;
  std::uint64_t position_ = 0;
};

}  // namespace

bool looks_like_text(Input& input) {
  const std::string_view start = input.peek(512);
  // These two audio formats have a header in words.
  if (start.starts_with("NIST_1A") || start.starts_with("PVF1")) return false;
  // FF FE also starts an MP3 frame, but of a layer and checksum that nobody uses.
  return is_wide_text(start) || std::ranges::none_of(start, [](unsigned char c) {
           return c < '\t' || (c > '\r' && c < 0x1A);
         });
}

std::unique_ptr<SignalReader> read_text(Input input, const ReadOptions& options) {
  Table table = examine_table(std::move(input), options);
  if (table.layout.shape != Shape::columns) return read_along_rows(std::move(table), options);
  return std::make_unique<TextReader>(std::move(table), options);
}

}  // namespace wavebank
