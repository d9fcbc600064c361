#include "formats/filters/aliases.hpp"

#include <fmt/core.h>

namespace wavebank {

std::vector<FilterAlias> filter_aliases() {
  // The R packages waveslim and wavelets name a bank by its taps, not by its moments.
  const std::string reversed_in_r =
      "R runs it reversed in time, with analysis and synthesis exchanged";
  const std::string negated_in_r = "R's details have the opposite sign";
  const std::string jpeg = "JPEG 2000 scales its bands as a / sqrt(2) and -sqrt(2) d";
  std::vector<FilterAlias> aliases;
  const auto add = [&](const char* theirs, int taps, const char* ours, int order, bool reversed) {
    aliases.push_back({fmt::format("{}{}", theirs, taps), fmt::format("{}{}", ours, order),
                       reversed ? reversed_in_r : negated_in_r});
  };
  for (int order = 2; order <= 10; ++order) add("d", 2 * order, "db", order, true);
  for (int order = 4; order <= 10; ++order) add("la", 2 * order, "sym", order, order % 2 == 1);
  for (int order = 1; order <= 5; ++order) add("c", 6 * order, "coif", order, false);
  aliases.insert(aliases.end(), {{"cdf97", "bior4.4", jpeg},
                                 {"antonini", "bior4.4", jpeg},
                                 {"cdf53", "bior2.2", jpeg},
                                 {"legall53", "bior2.2", jpeg}});
  return aliases;
}

}  // namespace wavebank
