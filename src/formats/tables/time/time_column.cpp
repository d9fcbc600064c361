#include "formats/tables/time/time_column.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "formats/tables/cells/text_output.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "formats/tables/time/dates.hpp"
#include "formats/tables/time/listed_axis.hpp"

namespace wavebank {
namespace {

constexpr std::array<std::string_view, 3> time_kind_names{"number", "counter", "date"};
constexpr int most_time_decimals = 30;

}  // namespace

Json to_json(const TimeColumn& column) {
  Json json{{"name", column.name},   {"kind", time_kind_names.at(static_cast<int>(column.kind))},
            {"start", column.start}, {"step", column.step},
            {"unit", column.unit},   {"decimals", column.decimals}};
  if (column.kind == TimeColumn::Kind::date) json["format"] = column.format;
  if (column.listed) {
    json["listed"] = {{"names", column.listed->names()}, {"width", column.listed->width()}};
  }
  return json;
}

TimeColumn time_column_from_json(const Json& json, const std::string& where) {
  const auto require = [&](bool holds, const char* key, const char* what) {
    if (holds) return;
    fail("{}: '{}' of the time column must be {}; correct the metadata", where, key, what);
  };
  const auto text = [&](const char* key) {
    require(json.contains(key) && json[key].is_string(), key, "text");
    return json[key].get<std::string>();
  };
  const auto number = [&](const char* key) {
    require(json.contains(key) && json[key].is_number(), key, "a number");
    return json[key].get<double>();
  };
  TimeColumn column;
  column.name = text("name");
  const auto* kind = std::ranges::find(time_kind_names, text("kind"));
  require(kind != time_kind_names.end(), "kind", "number, counter or date");
  column.kind = static_cast<TimeColumn::Kind>(kind - time_kind_names.begin());
  column.start = number("start");
  column.step = number("step");
  column.unit = text("unit");
  const double decimals = number("decimals");
  require(decimals >= 0 && decimals <= most_time_decimals, "decimals", "from 0 to 30");
  column.decimals = static_cast<int>(decimals);
  if (column.kind == TimeColumn::Kind::date) {
    column.format = text("format");
    require(is_date_format(column.format), "format", "like %Y-%m-%d %H:%M:%S");
  }
  if (json.contains("listed")) {
    const Json listed = json["listed"].is_object() ? json["listed"] : Json::object();
    const Json names = listed.value("names", Json());
    const Json width = listed.value("width", Json());
    require(names.is_array() && !names.empty() && names.size() <= ListedAxis::most_width &&
                std::ranges::all_of(names, &Json::is_string) && width.is_number_unsigned() &&
                width >= 1 && width <= ListedAxis::most_width,
            "listed", "a list of names, and a width from 1 to 256");
    column.listed = std::make_shared<ListedAxis>(names.get<std::vector<std::string>>(),
                                                 width.get<std::size_t>());
  }
  return column;
}

std::string heading(const TimeColumn& column) {
  const auto named = time_unit_in(column.name);
  const bool evident = column.kind != TimeColumn::Kind::number || column.unit.empty() ||
                       column.unit == (named ? named->name : "s");
  return evident ? column.name : fmt::format("{} ({})", column.name, column.unit);
}

TimeColumn every_nth_row(TimeColumn column, std::uint64_t n) {
  column.step *= static_cast<double>(n);
  if (!column.listed || n == 1) return column;
  const auto some = std::make_shared<ListedAxis>(column.listed->names(), column.listed->width());
  column.listed->for_each_row(0, column.listed->rows(), [&](std::uint64_t row, auto text) {
    if (row % n == 0) some->put(row / n, text, column.name);
  });
  some->flush();
  column.listed = some;
  return column;
}

std::optional<double> axis_value(const TimeColumn& column, std::uint64_t row) {
  if (!column.listed) return even_time(column, row);
  if (!column.listed->times) return std::nullopt;
  double value = 0;
  column.listed->times->read(0, row, {&value, 1});
  return value;
}

double even_time(const TimeColumn& column, std::uint64_t row) {
  const double elapsed = static_cast<double>(row) * column.step;
  const bool in_months = column.kind == TimeColumn::Kind::date && column.unit == "month";
  return in_months ? months_later(column.start, elapsed) : column.start + elapsed;
}

void put_time(TextOutput& out, const TimeColumn& column, std::uint64_t row) {
  if (column.kind == TimeColumn::Kind::date) {
    out.put_cell(format_date(even_time(column, row), column.format, column.decimals));
  } else {
    out.put_rounded(even_time(column, row), column.decimals);
  }
}

}  // namespace wavebank
