#include "formats/tables/detect/header.hpp"

#include <algorithm>

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/text_output.hpp"
#include "formats/tables/detect/settings.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

using Names = std::vector<std::string>;

Names names_in(const Row& row) {
  Names names;
  for (std::size_t c = 0; c < row.width(); ++c) {
    names.push_back(row.cells[c].content());
  }
  return names;
}

// Where blanks are the delimiter, "Time (s)" is still one name.
Names split_names(std::string_view line, char delimiter) {
  Row row;
  Place unused;
  take_row(line, delimiter, unused, row);
  Names names;
  for (const std::string& name : names_in(row)) {
    const bool unit = delimiter == ' ' && name.find_first_of("([") == 0 && !names.empty() &&
                      names.back().find_first_of("([") == name.npos;
    if (unit) {
      names.back().append(" ").append(name);
    } else {
      names.push_back(name);
    }
  }
  return names;
}

// Turns each run of several spaces into a tab. In aligned columns, a single space is part of a
// name.
std::string with_tabs_for_gaps(std::string_view line) {
  std::string tabbed(trimmed(line));
  for (std::size_t at = 0; (at = tabbed.find("  ", at)) != line.npos;) {
    tabbed.replace(at, tabbed.find_first_not_of(' ', at) - at, 1, '\t');
  }
  return tabbed;
}

struct Heading {
  const PreviewRow* row;
  Names names;
  bool aligned;
};

class HeaderReader {
 public:
  HeaderReader(const Preview& preview, const DataStart& start)
      : preview_(preview), start_(start), typical_(preview.rows[start.typical]) {}

  Header read(char decimal) const {
    Header header{.rate_hz = find_rate(decimal), .keys = find_keys()};
    const auto headings = find_headings();
    const auto is_units = [&](const Heading& heading) { return holds_units(heading); };
    auto names = std::ranges::find_if(headings, [&](const Heading& heading) {
      return !is_units(heading) && what_name_says(first_name(heading)) == NameSays::time;
    });
    if (names == headings.end()) {
      if (const auto keyed = find_keyed_names()) return with_names(header, *keyed);
      if (headings.empty()) return header;
      names = std::ranges::find_if_not(headings, is_units);
    }
    if (names == headings.end()) names = headings.end() - 1;
    if (const auto units = std::find_if(headings.begin(), names, is_units); units != names) {
      header.units = units->names;
    }
    return with_names(header, *names);
  }

 private:
  Header with_names(Header header, const Heading& heading) const {
    for (const std::string& name : heading.names) header.names.emplace_back(unescaped_name(name));
    header.names_line = heading.row->place.line;
    header.names_aligned = heading.aligned;
    // Below several rows of names, pandas gives the name of its index a row to itself.
    const PreviewRow& last = above_data().back();
    if (&last != heading.row && last.width() == 1 && !last.is_comment() &&
        typical_.kind(0) == CellKind::timestamp && what_name_says(last[0]) == NameSays::time) {
      header.names[0] = last.cells[0].content();
    }
    return header;
  }

  std::span<const PreviewRow> above_data() const {
    return std::span(preview_.rows).first(start_.row);
  }

  std::vector<std::string> find_keys() const {
    std::vector<std::string> keys;
    if (typical_.kind(0) == CellKind::word) return keys;
    for (const PreviewRow& row : above_data()) {
      if (row.kind(0) == CellKind::word) keys.emplace_back(row[0]);
    }
    std::ranges::sort(keys);
    return keys;
  }

  // "ChannelTitle=,ECG,Pulse" among other settings.
  std::optional<Heading> find_keyed_names() const {
    for (const PreviewRow& row : above_data()) {
      if (row.kind(0) != CellKind::word || !is_key_of_names(row[0])) continue;
      Names names = names_in(row);
      names[0].clear();
      if (covers_data(names, row)) return Heading{&row, names, true};
    }
    return std::nullopt;
  }

  std::string_view first_name(const Heading& heading) const {
    return heading.names.at(start_.columns.front());
  }

  // A row such as "Ticker,AAPL,AAPL" gives every channel the same word, so it does not name them.
  bool is_uniform(const Heading& heading) const {
    const Names& names = heading.names;
    return names.size() > 2 && std::ranges::count(names, names.back()) + 1 == std::ssize(names) &&
           names.front() != names.back() && what_name_says(first_name(heading)) != NameSays::time;
  }

  // "second,Volt,widgets" is a row of units although the last is not known.
  bool holds_units(const Heading& heading) const {
    const auto units = std::ranges::count_if(start_.columns, [&](std::size_t c) {
      return c >= heading.names.size() || heading.names[c].empty() || is_unit(heading.names[c]);
    });
    return 2 * static_cast<std::size_t>(units) > start_.columns.size() || is_uniform(heading) ||
           time_unit(first_name(heading)) || kind_of(first_name(heading)) == CellKind::tagged;
  }

  // The rows that could be names or units, nearest first. A row of another sort ends the search,
  // once something has been found.
  std::vector<Heading> find_headings() const {
    constexpr int farthest = 5;
    std::vector<Heading> headings;
    int looked_at = 0;
    for (std::size_t r = start_.row; r-- > 0 && looked_at < farthest;) {
      const PreviewRow& row = preview_.rows[r];
      if (row.is_blank() && headings.empty()) continue;
      ++looked_at;
      const bool below_is_units =
          headings.size() == 1 && is_remark(*headings[0].row) && holds_units(headings[0]);
      if (row.is_comment() && !headings.empty() && !below_is_units) break;
      if (auto heading = as_heading(row)) {
        headings.push_back(std::move(*heading));
      } else if (!headings.empty() || (is_setting_above_lone_column(row) && !row.is_comment())) {
        break;
      }
    }
    // Names in a comment give way to names in a plain row above it.
    if (headings.size() > 1 && is_remark(*headings[0].row) && !is_remark(*headings[1].row)) {
      headings.erase(headings.begin());
    }
    return headings;
  }

  // A comment, and not a row whose first name is "#".
  bool is_remark(const PreviewRow& row) const {
    return row.is_comment() && (row[0] != "#" || preview_.delimiter == ' ');
  }

  std::optional<Heading> as_heading(const PreviewRow& row) const {
    const auto heading = is_remark(row) ? std::nullopt : split_as_data(row);
    return heading ? heading : split_otherwise(row);
  }

  std::optional<Heading> split_as_data(const PreviewRow& row) const {
    Names names = names_in(row);
    // R leaves out the cell above the names of the rows.
    const bool shifted = names.size() + 1 == typical_.width() && typical_.cells[0].quoted &&
                         row.cells[0].quoted && !typical_.cells[1].quoted;
    if (shifted) names.emplace(names.begin());
    const bool loose = preview_.delimiter == ' ' && names.size() != typical_.width();
    if (!has_numbers_for_names(row, typical_) && (loose || !covers_data(names, row)))
      return std::nullopt;
    return Heading{&row, names, !shifted};
  }

  // A colon or an equals sign marks a setting, unless a delimited cell names the time first.
  bool is_setting(std::string_view line) const {
    const std::size_t mark = line.find_first_of(":=");
    const std::size_t end = preview_.delimiter == ' ' ? line.npos : line.find(preview_.delimiter);
    return mark != line.npos &&
           (mark < end || what_name_says(line.substr(0, end)) != NameSays::time);
  }

  // Splits the row by any delimiter that gives exactly one name for each column.
  std::optional<Heading> split_otherwise(const PreviewRow& row) const {
    const bool comment = row.is_comment();
    const std::size_t marker = comment ? row.typed.find_first_not_of("#%/!; \t") : 0;
    const std::string_view line = row.typed.substr(std::min(marker, row.typed.size()));
    if (line.empty() || is_setting(line)) return std::nullopt;
    const Names words = split_names(line, ' ');
    if (comment && typical_.width() == 1 && words.size() > 1) return std::nullopt;  // a remark
    std::vector<Names> ways{split_names(line, preview_.delimiter), split_names(line, ','),
                            split_names(line, ';'), split_names(with_tabs_for_gaps(line), '\t')};
    if (comment) ways.push_back(words);
    for (const Names& names : ways) {
      if (names.size() == typical_.width() && covers_data(names, row))
        return Heading{&row, names, false};
    }
    return std::nullopt;
  }

  // A name that merely looks like a setting is in quotes or follows an apostrophe.
  bool is_setting_above_lone_column(const PreviewRow& row) const {
    return typical_.width() == 1 && !row.cells[0].quoted && !row[0].starts_with('\'') &&
           is_lone_setting(row[0]);
  }

  // Whether there is a name, rather than a value or a ruled line, over every column of data.
  bool covers_data(const Names& names, const PreviewRow& row) const {
    if (names.size() <= start_.columns.back()) return false;
    if (is_setting_above_lone_column(row)) return false;
    const auto is_value = [&](std::size_t c) {
      const CellKind kind = kind_of(names[c]);
      return kind == CellKind::timestamp || kind == CellKind::number;
    };
    const bool ruled_or_empty =
        names[start_.columns.back()].find_first_not_of("-=_") == std::string::npos &&
        names[start_.columns.back()].size() != 1;
    const bool keyed = names[start_.columns.front()].ends_with(':');
    return !ruled_or_empty && !keyed && std::ranges::none_of(start_.columns, is_value);
  }

  std::optional<double> find_rate(char decimal) const {
    constexpr std::size_t beside = 40;  // rows of data that may have settings beside them
    const auto rate_in = [&](std::string_view line) {
      return stated_rate(valid_utf8(line), preview_.delimiter, decimal);
    };
    for (std::size_t r = 0; r < std::min(start_.row + beside, preview_.rows.size()); ++r) {
      const PreviewRow& row = preview_.rows[r];
      for (std::size_t c = 0; c < row.kinds.size(); ++c) {
        if (row.kinds[c] != CellKind::word) continue;
        const bool labels_data = std::ranges::binary_search(start_.columns, c + 1) &&
                                 (c + 1 == start_.columns.back() || !row[c + 2].empty());
        std::string setting(row[c]);
        if (r >= start_.row) {
          if (labels_data) continue;
          setting.append("\t").append(row[c + 1]).append("\t").append(row[c + 2]);
        } else if (r + 1 < start_.row) {  // the value may stand below its key
          setting.append("\t").append(preview_.rows[r + 1][c]);
        }
        if (const auto rate = rate_in(setting)) return rate;
      }
      if (const auto rate = r < start_.row ? rate_in(row.typed) : std::nullopt) return rate;
    }
    return std::nullopt;
  }

  const Preview& preview_;
  const DataStart& start_;
  const PreviewRow& typical_;
};

}  // namespace

bool Header::has_row_like(const Row& row) const {
  const std::string_view key = row[0];
  if (key.empty() || is_digit(key[0])) return false;
  const bool other_names = !names.empty() && key == names[0] && names_in(row) != names;
  return !other_names && std::ranges::binary_search(keys, key, std::less<>());
}

void read_top_row(const Preview& preview, const DataStart& start, Header& header) {
  for (std::size_t r = start.row; r-- > 0;) {
    const PreviewRow& row = preview.rows[r];
    if (!row.is_filled()) continue;
    if (row.width() < preview.rows[start.typical].width()) return;
    header.top_row = names_in(row);
    header.top_place = row.place;
    return;
  }
}

Header read_header(const Preview& preview, const DataStart& start, char decimal) {
  return HeaderReader(preview, start).read(decimal);
}

}  // namespace wavebank
