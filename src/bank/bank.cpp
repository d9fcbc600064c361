#include <wavebank/bank.hpp>

#include <utility>

namespace wavebank {

Bank::Bank(std::vector<Filter> analysis, std::vector<Filter> synthesis)
    : analysis_(std::move(analysis)), synthesis_(std::move(synthesis)) {}

}  // namespace wavebank
