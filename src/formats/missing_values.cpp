#include "formats/missing_values.hpp"

#include <cmath>
#include <limits>

#include "formats/tables/cells/numbers.hpp"

namespace wavebank {

MissingValues::MissingValues(const std::vector<std::string>& typed) {
  for (const std::string& item : typed) {
    const auto number = parse_number(trimmed(item), '.');
    if (!number) {
      words_.emplace_back(trimmed(item));
    } else if (std::isfinite(*number)) {
      numbers_.push_back(*number);
      // A file of floats holds -99.99 as the nearest float.
      const bool fits = std::abs(*number) <= std::numeric_limits<float>::max();
      if (fits && static_cast<float>(*number) != 0) numbers_.push_back(static_cast<float>(*number));
    }
  }
}

}  // namespace wavebank
