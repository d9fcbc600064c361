#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/bands/metadata.hpp"

namespace wavebank {

// What the user says of bands, for those that carry no metadata.
struct Description {
  std::optional<FilterSet> filter;
  std::optional<Mode> mode;
  std::optional<std::uint64_t> length;
  const TransformKind* transform = nullptr;  // needed only where the bands' names do not tell
};

struct BandReadOptions {
  std::string kind;  // empty: told by content
  Description description;
  std::optional<double> rate_hz;
  Warn warn = [](const std::string&) {};
};

// The metadata of bands that have only these names. Throws if the description is not complete.
Metadata described(const Description& description, const std::vector<std::string>& names,
                   std::size_t channels, const std::string& file);

// Throws if bands that do carry metadata were described otherwise.
void check_agreement(const Description& description, const Metadata& metadata,
                     const std::string& file);

}  // namespace wavebank
