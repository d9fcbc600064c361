#include "formats/bands/metadata.hpp"

#include <utility>

#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "engine/boundary.hpp"
#include "engine/cwt/cwt.hpp"
#include "formats/filters/filter_file.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "formats/tables/time/time_column.hpp"

namespace wavebank {
namespace {

// Format 2 has a listed axis. Bands say the lowest format that a reader needs.
constexpr int newest_band_format = 2;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// The keys of one JSON object, each checked as it is read.
class MetadataFields {
 public:
  MetadataFields(const Json& object, const std::string& where) : object_(object), where_(where) {
    if (!object.is_object()) fail("{}: its metadata is not a JSON object", where);
  }

  bool has(const char* key) const { return object_.contains(key) && !object_[key].is_null(); }

  const Json& operator[](const char* key) const {
    if (!has(key)) fail("{}: its metadata has no \"{}\"; restore it from a copy", where_, key);
    return object_[key];
  }

  void expect(bool holds, const char* key, std::string_view what) const {
    if (!holds) fail("{}: \"{}\" in its metadata must be {}", where_, key, what);
  }

  std::string text(const char* key) const {
    expect((*this)[key].is_string(), key, "text");
    return object_[key];
  }

  std::uint64_t whole(const char* key, std::uint64_t least, std::uint64_t most) const {
    const Json& value = (*this)[key];
    expect(value.is_number_unsigned() && value >= least && value <= most, key,
           fmt::format("a whole number from {} to the limit of {}", least, most));
    return value;
  }

  double number(const char* key) const {
    expect((*this)[key].is_number(), key, "a number");
    return object_[key];
  }

  bool flag(const char* key) const {
    expect((*this)[key].is_boolean(), key, "true or false");
    return object_[key];
  }

  template <class Enum, std::size_t Count>
  Enum choice(const char* key, const Names<Enum, Count>& names) const {
    const auto value = names.find(text(key));
    expect(value.has_value(), key, fmt::format("a known name, such as {}", names.names[0]));
    return *value;
  }

 private:
  const Json& object_;
  const std::string& where_;
};

Recipe recipe_from(const MetadataFields& fields, const std::string& where) {
  const bool parts = fields.text("transform") == "mra";
  const char* key = parts ? "parts_of" : "transform";
  const TransformKind* kind = find_transform(fields.text(key));
  fields.expect(kind != nullptr, key, fmt::format("mra, {}", alternatives(transform_names())));
  if (!kind->has_bank()) {
    const CwtOptions options{fields.choice("wavelet", cwt_wavelets),
                             static_cast<int>(fields.whole("voices", 1, limits::cwt_voices)),
                             fields.number("fmin"), fields.number("fmax"),
                             fields.flag("full_rate")};
    return {.kind = kind, .parts = parts, .cwt = options};
  }
  const FilterSet filter = filter_set_from_json(fields["filter"], where);
  Recipe recipe{.kind = &transform_meant(*kind, filter), .filter = filter, .parts = parts};
  recipe.mode = fields.choice("mode", modes);
  recipe.levels = static_cast<int>(fields.whole("levels", 1, recipe.kind->level_limit));
  return recipe;
}

void add_parameters(const Recipe& recipe, Json& json) {
  if (recipe.kind->has_bank()) {
    json["filter"] = to_json(recipe.filter);
    json["mode"] = modes[recipe.mode];
    json["levels"] = recipe.levels;
  } else {
    json["wavelet"] = recipe.wavelet();
    json["voices"] = recipe.cwt.voices;
    json["fmin"] = recipe.cwt.fmin;
    json["fmax"] = recipe.cwt.fmax;
    json["full_rate"] = recipe.cwt.full_rate;
  }
}

void read_original(const MetadataFields& fields, const std::string& where, SignalInfo& signal) {
  if (fields.has("kind")) signal.kind = fields.text("kind");
  if (fields.has("sample_format")) {
    signal.sample_format = fields.choice("sample_format", sample_formats);
  }
  if (fields.has("companding")) {
    signal.companding = fields.text("companding");
    fields.expect((signal.companding == "ulaw" || signal.companding == "alaw") &&
                      signal.sample_format == SampleFormat::s16,
                  "companding", "ulaw or alaw, of s16");
  }
  if (fields.has("channel_mask")) signal.channel_mask = fields.whole("channel_mask", 0, 0xFFFFFFFF);
  if (fields.has("time_column")) {
    signal.time_column = time_column_from_json(fields["time_column"], where);
  }
  if (!fields.has("tags")) return;
  for (const auto& [name, text] : fields["tags"].items()) {
    fields.expect(text.is_string(), "tags", "text");
    signal.tags[name] = text;
  }
}

SignalInfo signal_from(const MetadataFields& fields, const std::string& where, bool needs_length) {
  SignalInfo signal{.kind = "npy"};
  if (needs_length || fields.has("length"))
    signal.length = fields.whole("length", 1, limits::signal_length);
  if (fields.has("rate")) {
    fields.expect(fields["rate"].is_number() && fields["rate"] > 0, "rate", "above 0, or null");
    signal.rate_hz = fields["rate"].get<double>();
  }
  for (const Json& name : fields["channels"]) {
    fields.expect(fields["channels"].is_array() && name.is_string(), "channels", "a list of names");
    signal.channels.push_back(name);
  }
  check_channel_count(signal.channels.size(), where);
  if (fields.has("original")) read_original({fields["original"], where}, where, signal);
  return signal;
}

void check_band_list(const MetadataFields& fields, const Metadata& metadata,
                     const std::string& where) {
  if (!fields.has("bands")) return;
  const Json& list = fields["bands"];
  const std::size_t count = metadata.bands().size();
  fields.expect(list.is_array() && list.size() == count, "bands",
                fmt::format("a list of the {} bands of this transform", count));
  for (std::size_t b = 0; b < count; ++b) {
    const MetadataFields band(list[b], where);
    const std::string& name = metadata.bands()[b].name;
    if (band.text("name") != name) {
      fail("{}: its metadata lists band '{}' where this transform has {}", where, band.text("name"),
           name);
    }
    band.expect(!band.has("step") || band["step"] == metadata.bands()[b].spacing, "step",
                fmt::format("{} for band {}", metadata.bands()[b].spacing, name));
    if (metadata.signal.length && band.has("length") && band["length"] != metadata.band_length(b)) {
      fail("{}: its metadata gives band {} a length that {} samples do not; restore it from a copy",
           where, name, *metadata.signal.length);
    }
  }
}

Json original_json(const SignalInfo& signal) {
  Json json{{"kind", signal.kind}, {"sample_format", sample_formats[signal.sample_format]}};
  if (!signal.companding.empty()) json["companding"] = signal.companding;
  if (signal.channel_mask != 0) json["channel_mask"] = signal.channel_mask;
  if (signal.time_column) json["time_column"] = to_json(*signal.time_column);
  if (!signal.tags.empty()) json["tags"] = signal.tags;
  return json;
}

}  // namespace

Metadata::Metadata(Recipe made_by, Precision stored_as, SignalInfo original)
    : recipe(std::move(made_by)),
      precision(stored_as),
      signal(std::move(original)),
      plan(recipe.plan()),
      layout(plan, &plan->layout()) {
  if (recipe.parts) layout = std::make_shared<const BandLayout>(layout->at_full_rate());
  if (recipe.kind->undecimated && recipe.mode == Mode::periodic) recipe.mode = Mode::periodization;
}

std::optional<double> Metadata::band_rate_hz(std::size_t band) const {
  if (!signal.rate_hz) return std::nullopt;
  return *signal.rate_hz / bands()[band].spacing;
}

double Metadata::time_of(std::size_t band, std::uint64_t index) const {
  return (bands()[band].centre + static_cast<double>(index) * bands()[band].spacing) /
         signal.rate_hz.value_or(1);
}

Json to_json(const Metadata& metadata) {
  const Recipe& recipe = metadata.recipe;
  const SignalInfo& signal = metadata.signal;
  Json json{{"format", listed_axis(signal) != nullptr ? 2 : 1},
            {"transform", recipe.parts ? "mra" : recipe.kind->name}};
  if (recipe.parts) json["parts_of"] = recipe.kind->name;
  add_parameters(recipe, json);
  json["precision"] = precisions[metadata.precision];
  json["length"] = or_null(signal.length);
  json["rate"] = or_null(signal.rate_hz);
  json["channels"] = signal.channels;
  json["original"] = original_json(signal);
  const auto hertz = [&](double cycles) {
    return signal.rate_hz ? Json(cycles * *signal.rate_hz) : Json();
  };
  for (std::size_t b = 0; b < metadata.bands().size(); ++b) {
    const Band& band = metadata.bands()[b];
    json["bands"].push_back({{"name", band.name},
                             {"length", signal.length ? Json(metadata.band_length(b)) : Json()},
                             {"rate", or_null(metadata.band_rate_hz(b))},
                             {"low_hz", hertz(band.low)},
                             {"high_hz", hertz(band.high)}});
    if (!recipe.kind->has_bank()) json["bands"].back()["step"] = band.spacing;
    if (band.frequency) json["bands"].back()["centre_hz"] = hertz(*band.frequency);
  }
  return json;
}

// ASCII, so that no editor or spreadsheet can change it by changing the encoding.
std::string metadata_text(const Metadata& metadata, int indent) {
  std::string text = to_json(metadata).dump(indent, ' ', true, Json::error_handler_t::replace);
  check_json_size(text.size(),
                  "the bands' metadata, with its names and tags");  // or it could not be read
  return text;
}

Metadata metadata_from_json(const Json& json, const std::string& where, bool needs_length) {
  const MetadataFields fields(json, where);
  if (const auto format = fields.whole("format", 1, limits::signal_length);
      format > newest_band_format) {
    fail("{}: has band format {}, and this wavebank reads up to format {}; upgrade it", where,
         format, newest_band_format);
  }
  try {
    Metadata metadata(
        recipe_from(fields, where),
        fields.has("precision") ? fields.choice("precision", precisions) : Precision::f64,
        signal_from(fields, where, needs_length));
    check_band_list(fields, metadata, where);
    return metadata;
  } catch (const UsageError& error) {  // here the file asked for it, not the user
    fail("{}: in its metadata, {}", where, error.what());
  }
}

Metadata parse_metadata(std::string_view text, const std::string& where, bool needs_length) {
  return metadata_from_json(parse_json(text, where), where, needs_length);
}

}  // namespace wavebank
