#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "engine/transforms.hpp"
#include "formats/signal.hpp"
#include "io/json.hpp"

namespace wavebank {

// Everything about a set of bands but their values: enough to invert them with nothing else.
struct Metadata {
  Metadata(Recipe made_by, Precision stored_as, SignalInfo original);

  std::size_t channels() const { return signal.channels.size(); }
  const std::vector<Band>& bands() const { return layout->bands; }
  // Only once the signal's length is known.
  std::uint64_t band_length(std::size_t band) const { return bands()[band].length(*signal.length); }
  std::optional<double> band_rate_hz(std::size_t band) const;
  // Of a coefficient's centre of energy: in seconds if the rate is known, else in samples.
  double time_of(std::size_t band, std::uint64_t index) const;

  Recipe recipe;
  Precision precision;
  SignalInfo signal;
  std::shared_ptr<const Plan> plan;
  std::shared_ptr<const BandLayout> layout;  // the plan's, or that of the parts of an mra
};

Json to_json(const Metadata& metadata);
std::string metadata_text(const Metadata& metadata, int indent = -1);

// Checks every value, and ignores unknown keys. `length` may be null only where a stream allows it.
// Band names and lengths always follow from the recipe: the stored list is only checked.
Metadata metadata_from_json(const Json& json, const std::string& where, bool needs_length = true);

// The same from JSON text.
Metadata parse_metadata(std::string_view text, const std::string& where, bool needs_length = true);

}  // namespace wavebank
