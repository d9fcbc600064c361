#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/input.hpp"

namespace wavebank {

// Little enough that byte offsets stay within 64 bits.
inline constexpr std::uint64_t most_wfdb_frames = std::uint64_t{1} << 40;

// One signal's line of a WFDB header, as PhysioNet's header(5) specifies it.
struct WfdbSignal {
  std::string file, label;
  int format = 0;
  std::uint64_t samples_per_frame = 1;
  std::uint64_t skew = 0;         // frames by which its samples come late in the file
  std::uint64_t byte_offset = 0;  // of the first frame in the file
  double gain = 200;              // stored units per physical unit
  double baseline = 0;            // the stored value of physical zero
  std::int64_t first_value = 0;   // from which the differences of format 8 start
  std::uint16_t checksum = 0;     // the sum of its stored values; 0 if it is not stated
};

// A record is its signals, or else a list of segments, which are records themselves.
struct WfdbSegment {
  std::string name;  // "~" for a gap
  std::uint64_t frames = 0;
};

struct WfdbHeader {
  double frame_rate_hz = 250;
  std::uint64_t frames = 0;  // 0 if it is not stated
  std::vector<WfdbSignal> signals;
  std::vector<WfdbSegment> segments;
};

// Leaves the input where it is.
WfdbHeader parse_wfdb_header(Input& input);

}  // namespace wavebank
