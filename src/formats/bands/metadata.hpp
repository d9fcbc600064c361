#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "bank/filter_set.hpp"
#include "engine/tree/tree.hpp"
#include "formats/signal.hpp"
#include "io/json.hpp"

namespace wavebank {

// Raised only when an older release would misread what is written.
inline constexpr int band_format = 1;

// Which transform, with which filters.
struct Recipe {
  Shape shape = Shape::dwt;
  FilterSet filter;
  Mode mode = Mode::periodization;
  int levels = 1;
  bool parts = false;  // mra: each band inverted alone, at full length

  Tree tree() const;
  // dwt, ddwt, swt, wpt or dtcwt, whether or not in parts.
  std::string transform_name() const;
};

// The shape of one of those five names.
std::optional<Shape> shape_named(std::string_view transform_name);

// Everything about a set of bands but their values: enough to invert them with nothing else.
struct Metadata {
  Metadata(Recipe made_by, Precision stored_as, SignalInfo original);

  std::size_t channels() const { return signal.channels.size(); }
  const std::vector<Band>& bands() const { return tree->bands(); }
  // Only once the signal's length is known.
  std::uint64_t band_length(std::size_t band) const {
    return tree->band_length(band, *signal.length);
  }
  std::optional<double> band_rate_hz(std::size_t band) const;
  // Of the centre of a coefficient's support: in seconds if the rate is known, else in samples.
  double time_of(std::size_t band, std::uint64_t index) const;

  Recipe recipe;
  Precision precision;
  SignalInfo signal;
  std::shared_ptr<const Tree> tree;
};

Json to_json(const Metadata& metadata);
std::string metadata_text(const Metadata& metadata, int indent = -1);

// Checks every value, and ignores unknown keys. `length` may be null only where a stream allows it.
// Band names and lengths always follow from the recipe: the stored list is only checked.
Metadata metadata_from_json(const Json& json, const std::string& where, bool needs_length = true);

// The same from JSON text.
Metadata parse_metadata(std::string_view text, const std::string& where, bool needs_length = true);

}  // namespace wavebank
