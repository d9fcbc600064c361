#pragma once

#include <cstdint>
#include <vector>

#include <wavebank/transform.hpp>

// The engine's plain twin: the defining sums, written out with no thought of speed or memory.
namespace wavebank::plain {

using Signal = std::vector<double>;

// Sample i of x, continued past its ends.
double extension(const Signal& x, std::int64_t i, Mode mode);

Bands<double> analyze(const Signal& x, const Bank& bank, Mode mode);
Signal synthesize(const Bands<double>& c, const Bank& bank, Mode mode, std::int64_t length);

Bands<double> dwt(const Signal& x, const Bank& bank, int levels, Mode mode);
Bands<double> wpt(const Signal& x, const Bank& bank, int levels, Mode mode);
Bands<double> swt(const Signal& x, const Bank& bank, int levels, Mode mode);
Bands<double> swpt(const Signal& x, const Bank& bank, int levels, Mode mode);
Bands<double> dtcwt(Signal x, const DualTreeBanks& banks, int levels, Mode mode);
Signal idwt(const Bands<double>& bands, const Bank& bank, Mode mode, std::int64_t length);

}  // namespace wavebank::plain
