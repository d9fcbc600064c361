#include "formats/feature_table.hpp"

#include <cmath>
#include <utility>

#include <nlohmann/json.hpp>

#include "io/encoding.hpp"
#include "io/json.hpp"

namespace wavebank {

FeatureTable::FeatureTable(const File& out, Form form, std::vector<std::string> columns)
    : json_(form == Form::json),
      text_(out, form == Form::tsv ? '\t' : ','),
      columns_(std::move(columns)) {
  if (json_) return;
  text_.put(form == Form::tsv ? "file\tchannel\tstart" : "file,channel,start");
  for (const std::string& column : columns_) {
    text_.put_delimiter();
    text_.put(column);
  }
  text_.put('\n');
}

void FeatureTable::start_channel(const std::string& file, const std::string& channel) {
  const auto as_cell = [&](const std::string& name) {
    return json_ ? Json(valid_utf8(name)).dump(-1, ' ', true) : valid_utf8(name);
  };
  file_ = as_cell(file);
  channel_ = as_cell(channel);
}

void FeatureTable::put_row(double start, std::span<const double> values) {
  if (json_) {
    text_.put("{\"file\":" + file_ + ",\"channel\":" + channel_ + ",\"start\":");
  } else {
    text_.put_name(file_);
    text_.put_delimiter();
    text_.put_name(channel_);
    text_.put_delimiter();
  }
  text_.put_rounded(start);
  for (std::size_t i = 0; i < values.size(); ++i) {
    text_.put_delimiter();
    if (json_) {
      text_.put('"');
      text_.put(columns_[i]);
      text_.put("\":");
    }
    if (!std::isnan(values[i])) {
      text_.put_number(values[i]);
    } else if (json_) {
      text_.put("null");
    }
  }
  text_.put(json_ ? "}\n" : "\n");
}

}  // namespace wavebank
