#pragma once

#include <optional>
#include <string_view>

namespace wavebank {

// The rate in hertz that a line states, as a rate or as an interval, with or without a unit:
// "# fs = 360", "Sample Rate: 44.1 kHz", "Sample Interval,4e-6", "Delta_X (ms) 2".
std::optional<double> stated_rate(std::string_view line, char delimiter, char decimal);

// Whether text that has a line to itself is a key and a value: "Gain: 10", "Gain,10", "fs 360".
bool is_lone_setting(std::string_view text);

// 1 / seconds, without the last-digit noise of the division.
double rate_of_step(double seconds);

}  // namespace wavebank
