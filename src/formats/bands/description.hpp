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
  std::optional<Shape> shape;  // needed only for swt, whose bands are named like those of dwt
};

// The metadata of bands that have only these names. Throws if the description is not complete.
Metadata described(const Description& description, const std::vector<std::string>& names,
                   std::size_t channels, const std::string& file);

// Throws if bands that do carry metadata were described otherwise.
void check_agreement(const Description& description, const Metadata& metadata,
                     const std::string& file);

}  // namespace wavebank
