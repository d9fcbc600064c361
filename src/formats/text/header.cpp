#include "formats/text/header.hpp"

#include <algorithm>

#include "formats/io/encoding.hpp"
#include "formats/text/numbers.hpp"
#include "formats/text/settings.hpp"
#include "formats/text/text_output.hpp"
#include "formats/text/vocabulary.hpp"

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

// Between blanks, "Time (s)" is one name.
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

// In aligned columns, single spaces are inside names.
std::string with_tabs_for_gaps(std::string_view line) {
  std::string tabbed(trimmed(line));
  for (std::size_t at = 0; (at = tabbed.find("  ", at)) != line.npos;) {
    tabbed.replace(at, tabbed.find_first_not_of(' ', at) - at, 1, '\t');
  }
  return tabbed;
}

struct Heading {
  const SampleRow* row;
  Names names;
  bool aligned;
};

class HeaderReader {
 public:
  HeaderReader(const Sample& sample, const DataStart& start)
      : sample_(sample), start_(start), typical_(sample.rows[start.typical]) {}

  Header read(char decimal) const {
    Header header;
    header.rate_hz = find_rate(decimal);
    const auto headings = find_headings();
    if (headings.empty()) return header;
    const auto is_units = [&](const Heading& heading) { return holds_units(heading); };
    auto names = std::ranges::find_if(headings, [&](const Heading& heading) {
      return !is_units(heading) && what_name_says(first_name(heading)) == NameSays::time;
    });
    if (names == headings.end()) names = std::ranges::find_if_not(headings, is_units);
    if (names == headings.end()) names = headings.end() - 1;
    for (const std::string& name : names->names) header.names.emplace_back(unescaped_name(name));
    header.names_line = names->row->place.line;
    header.names_aligned = names->aligned;
    if (const auto units = std::find_if(headings.begin(), names, is_units); units != names) {
      header.units = units->names;
    }
    return header;
  }

 private:
  std::string_view first_name(const Heading& heading) const {
    return heading.names.at(start_.columns.front());
  }

  // "second,Volt,widgets" is a row of units although the last is not known.
  bool holds_units(const Heading& heading) const {
    const auto units = std::ranges::count_if(start_.columns, [&](std::size_t c) {
      return c >= heading.names.size() || heading.names[c].empty() || is_unit(heading.names[c]);
    });
    return 2 * static_cast<std::size_t>(units) > start_.columns.size() ||
           time_unit(first_name(heading)) || kind_of(first_name(heading)) == CellKind::tagged;
  }

  // The rows that could be names or units, nearest first. A row of another sort ends the search,
  // once something has been found.
  std::vector<Heading> find_headings() const {
    constexpr int farthest = 5;
    std::vector<Heading> headings;
    int looked_at = 0;
    for (std::size_t r = start_.row; r-- > 0 && looked_at < farthest;) {
      const SampleRow& row = sample_.rows[r];
      if (row.is_blank() && headings.empty()) continue;
      ++looked_at;
      if (row.is_comment() && !headings.empty()) break;
      if (auto heading = as_heading(row)) {
        headings.push_back(std::move(*heading));
      } else if (!headings.empty() || (is_setting_above_lone_column(row) && !row.is_comment())) {
        break;
      }
    }
    // The end of a block of comments is no header if a plain row stands above it.
    if (headings.size() > 1 && headings.front().row->is_comment()) headings.erase(headings.begin());
    return headings;
  }

  std::optional<Heading> as_heading(const SampleRow& row) const {
    const bool first_name_is_hash = row[0] == "#" && sample_.delimiter != ' ';
    const auto heading =
        !row.is_comment() || first_name_is_hash ? split_as_data(row) : std::nullopt;
    return heading ? heading : split_otherwise(row);
  }

  std::optional<Heading> split_as_data(const SampleRow& row) const {
    Names names = names_in(row);
    // R leaves out the cell above the names of the rows.
    const bool shifted = names.size() + 1 == typical_.width() && typical_.cells[0].quoted &&
                         row.cells[0].quoted && !typical_.cells[1].quoted;
    if (shifted) names.emplace(names.begin());
    const bool loose = sample_.delimiter == ' ' && names.size() != typical_.width();
    if (!has_numbers_for_names(row, typical_) && (loose || !covers_data(names, row)))
      return std::nullopt;
    return Heading{&row, names, !shifted};
  }

  // In any way that gives exactly a name a column.
  std::optional<Heading> split_otherwise(const SampleRow& row) const {
    const bool comment = row.is_comment();
    const std::size_t marker = comment ? row.typed.find_first_not_of("#%/!; \t") : 0;
    const std::string_view line = row.typed.substr(std::min(marker, row.typed.size()));
    if (line.empty() || line.find_first_of(":=") != line.npos) return std::nullopt;
    const Names words = split_names(line, ' ');
    if (comment && typical_.width() == 1 && words.size() > 1) return std::nullopt;  // a remark
    std::vector<Names> ways{split_names(line, sample_.delimiter), split_names(line, ','),
                            split_names(line, ';'), split_names(with_tabs_for_gaps(line), '\t')};
    if (comment) ways.push_back(words);
    for (const Names& names : ways) {
      if (names.size() == typical_.width() && covers_data(names, row))
        return Heading{&row, names, false};
    }
    return std::nullopt;
  }

  // Quotes or an apostrophe mark a name that only looks like one.
  bool is_setting_above_lone_column(const SampleRow& row) const {
    return typical_.width() == 1 && !row.cells[0].quoted && !row[0].starts_with('\'') &&
           is_lone_setting(row[0]);
  }

  bool covers_data(const Names& names, const SampleRow& row) const {
    if (names.size() <= start_.columns.back()) return false;
    if (is_setting_above_lone_column(row)) return false;
    const auto is_value = [&](std::size_t c) {
      const CellKind kind = kind_of(names[c]);
      return kind == CellKind::moment || kind == CellKind::number;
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
      return stated_rate(valid_utf8(line), sample_.delimiter, decimal);
    };
    for (std::size_t r = 0; r < std::min(start_.row + beside, sample_.rows.size()); ++r) {
      const SampleRow& row = sample_.rows[r];
      for (std::size_t c = 0; c < row.kinds.size(); ++c) {
        if (row.kinds[c] != CellKind::word) continue;
        const bool labels_data = std::ranges::binary_search(start_.columns, c + 1) &&
                                 (c + 1 == start_.columns.back() || !row[c + 2].empty());
        std::string setting(row[c]);
        if (r >= start_.row) {
          if (labels_data) continue;
          setting.append("\t").append(row[c + 1]).append("\t").append(row[c + 2]);
        } else if (r + 1 < start_.row) {  // the value may stand below its key
          setting.append("\t").append(sample_.rows[r + 1][c]);
        }
        if (const auto rate = rate_in(setting)) return rate;
      }
      if (const auto rate = r < start_.row ? rate_in(row.typed) : std::nullopt) return rate;
    }
    return std::nullopt;
  }

  const Sample& sample_;
  const DataStart& start_;
  const SampleRow& typical_;
};

}  // namespace

Header read_header(const Sample& sample, const DataStart& start, char decimal) {
  return HeaderReader(sample, start).read(decimal);
}

}  // namespace wavebank
