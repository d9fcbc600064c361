// Any bytes are either refused, or give banks that can be examined and survive being written.
#include "formats/filters/filter_file.hpp"

#include <cstdint>
#include <cstdlib>

#include <nlohmann/json.hpp>
#include <wavebank/error.hpp>
#include <wavebank/verify.hpp>

#include "bank/diagnose/diagnosis.hpp"
#include "bank/polish/polish.hpp"
#include "bank/properties.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace wavebank;
  FilterSet set;
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    set = filter_set_from_json(read_json(Input::from_bytes(bytes, "fuzz")), "fuzz");
  } catch (const Error&) {
    return 0;
  }
  const FilterSet again = filter_set_from_json(parse_json(filter_file_text(set), "again"), "again");
  if (again.banks != set.banks) std::abort();

  // The searches are bounded, but too slow on large banks for a fuzzer to get anywhere.
  if (const Bank& bank = set.banks.front(); bank.channels() * bank.taps() <= 12) {
    properties(bank, default_tolerance);
    if (diagnose(bank, default_tolerance).empty() != verify(bank).pass) std::abort();
    const std::optional<Polished> polished = polish(bank);
    if (polished && !verify(polished->bank).pass) std::abort();
  }
  return 0;
}
