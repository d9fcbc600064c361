// Any bytes, JSON or plain text, are either refused, or give banks that can be examined and that
// read back the same once written.
#include <cstdlib>

#include <nlohmann/json.hpp>
#include <wavebank/error.hpp>
#include <wavebank/verify.hpp>

#include "bank/diagnose/diagnosis.hpp"
#include "bank/polish/polish.hpp"
#include "bank/proof.hpp"
#include "bank/properties.hpp"
#include "formats/filters/load.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(filter_file, std::string_view bytes) {
  const FilterFile file = read_filter_file(Input::from_bytes(bytes, "fuzz"), [](const auto&) {});
  try {
    const FilterSet& set = file.set;
    const FilterSet again =
        filter_set_from_json(parse_json(filter_file_text(set), "again"), "again");
    if (again.banks != set.banks) std::abort();

    // The searches are bounded, but too slow on large banks for a fuzzer to get anywhere.
    if (const Bank& bank = set.banks.front(); bank.channels() * bank.taps() <= 12) {
      properties(bank, default_tolerance);
      if (diagnose(bank, default_tolerance).empty() != verify(bank).pass) std::abort();
      if (file.decimation() > 2 &&
          diagnose(*file.unpadded, default_tolerance).empty() != prove(*file.unpadded).pass) {
        std::abort();
      }
      const std::optional<Polished> polished = polish(bank);
      if (polished && !verify(polished->bank).pass) std::abort();
    }
  } catch (const Error&) {
    std::abort();  // what was accepted must not be refused later
  }
}

}  // namespace wavebank
