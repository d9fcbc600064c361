#include "formats/bands/table_metadata.hpp"

#include <nlohmann/json.hpp>

#include "formats/tables/cells/numbers.hpp"

namespace wavebank {
namespace {

constexpr std::string_view band_list_key = "\"bands\":";

// The text of the first cell, without its mark and without the delimiters after it.
std::string unquoted_line(std::string_view line) {
  std::string cell;
  if (line.starts_with('"')) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (line[i] == '"') {
        if (!line.substr(i).starts_with("\"\"")) break;
        ++i;
      }
      cell += line[i];
    }
  } else {
    cell = line;
  }
  cell.erase(cell.find_last_not_of(",;| \t\r\n") + 1);
  return std::string(trimmed(std::string_view(cell).substr(cell.find('#') + 1)));
}

std::string repaired_json(std::span<const std::string> lines) {
  std::string json;
  for (const std::string& line : lines) {
    const std::string value = unquoted_line(line);
    if (value.starts_with(band_list_key)) break;
    json.append(json.empty() ? "" : ",\n").append(value);
  }
  return json + '}';
}

}  // namespace

std::string metadata_lines(const Metadata& metadata) {
  const std::string json = metadata_text(metadata);
  std::string lines = "# ";
  bool in_text = false;
  bool in_band_list = false;
  int depth = 0;
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    if (in_text && (c == ',' || c == ';' || c == '|')) {
      lines += fmt::format("\\u{:04x}", static_cast<int>(c));
      continue;
    }
    in_band_list |=
        !in_text && depth == 1 && std::string_view(json).substr(i).starts_with(band_list_key);
    lines += c;
    if (c == '\\') lines += json[++i];
    if (c == '"') in_text = !in_text;
    if (in_text) continue;
    if (c == '{' || c == '[') ++depth;
    if (c == '}' || c == ']') --depth;
    if (c == ':') lines += ' ';
    if (c == ',') lines += in_band_list && depth > 2 ? " " : "\n# " + std::string(depth, ' ');
  }
  return lines + '\n';
}

Metadata metadata_from_lines(std::span<const std::string> lines, const std::string& file) {
  std::string json;
  for (const std::string& line : lines) json += line.substr(line.find('#') + 1);
  if (!Json::accept(json)) json = repaired_json(lines);
  if (!Json::accept(json)) {
    fail(
        "{}: the metadata in its # lines is damaged; restore those lines, or remove them all and "
        "give -f FILTER, -m MODE and --length N",
        file);
  }
  return parse_metadata(json, file);
}

}  // namespace wavebank
