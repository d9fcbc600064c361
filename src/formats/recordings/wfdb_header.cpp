#include "formats/recordings/wfdb_header.hpp"

#include <algorithm>
#include <charconv>
#include <string_view>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "formats/recordings/recording.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/detect/vocabulary.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

constexpr std::size_t most_wfdb_header_bytes = std::size_t{4} << 20;
// One frame is held in memory.
constexpr std::uint64_t most_wfdb_frame_samples = 1 << 20;

// Takes a header apart: line by line, a line field by field, and a field number by number.
class WfdbScanner {
 public:
  WfdbScanner(std::string_view text, const std::string& file) : text_(text), file_(file) {
    if (text_.starts_with("\xEF\xBB\xBF")) text_.remove_prefix(3);
  }

  // Skips comments and blank lines. Returns false at the end.
  bool next_line() {
    while (!text_.empty()) {
      const std::size_t end = std::min(text_.find('\n'), text_.size());
      line_ = trimmed(text_.substr(0, std::min(end, text_.substr(0, end).find('\r'))));
      text_.remove_prefix(std::min(end + 1, text_.size()));
      ++line_number_;
      if (!line_.empty() && !line_.starts_with('#')) return true;
    }
    return false;
  }

  // Returns false if the line has no more.
  bool next_field() {
    whole_field_ = field_ = line_.substr(0, line_.find_first_of(" \t"));
    line_ = trimmed(line_.substr(field_.size()));
    return !field_.empty();
  }

  std::string_view field() const { return field_; }
  std::string_view rest_of_line() const { return line_; }

  bool take(char mark) {
    if (!field_.starts_with(mark)) return false;
    field_.remove_prefix(1);
    return true;
  }

  void skip_to(char mark) { field_.remove_prefix(std::min(field_.find(mark), field_.size())); }

  template <class Number>
  Number number(std::string_view what, Number least, Number most) {
    Number value{};
    const auto [end, fault] = std::from_chars(field_.data(), field_.data() + field_.size(), value);
    expect(fault == std::errc() && value >= least && value <= most, what);
    field_.remove_prefix(end - field_.data());
    return value;
  }

  // A number that is all that is left of its field.
  template <class Number>
  Number last_number(std::string_view what, Number least, Number most) {
    const Number value = number(what, least, most);
    expect(field_.empty(), what);
    return value;
  }

  void expect(bool holds, std::string_view what) const {
    if (holds) return;
    fail("{}:{}: '{}' cannot be {} of a WFDB header; correct it", file_, line_number_,
         valid_utf8(whole_field_.substr(0, 40)), what);
  }

 private:
  std::string_view text_, line_, field_, whole_field_;
  const std::string& file_;
  std::size_t line_number_ = 0;
};

// FILE FORMAT[xSAMPLES][:SKEW][+OFFSET] [GAIN[(BASELINE)][/UNIT] [BITS [ZERO [FIRST [CHECKSUM
// [BLOCK [LABEL]]]]]]]
WfdbSignal parse_wfdb_signal(WfdbScanner& scan) {
  constexpr double largest = 1e300;
  constexpr double most = 0x1p32;
  WfdbSignal signal;
  scan.next_field();
  signal.file = scan.field();
  scan.next_field();
  signal.format = scan.number("the format", 0, 999);
  if (scan.take('x')) {
    signal.samples_per_frame = scan.number("the format", std::uint64_t{1}, most_wfdb_frame_samples);
  }
  if (scan.take(':')) signal.skew = scan.number("the format", {}, most_wfdb_frames);
  if (scan.take('+')) signal.byte_offset = scan.number("the format", {}, most_wfdb_frames);
  scan.expect(scan.field().empty(), "the format");

  std::optional<double> baseline;
  if (scan.next_field()) {
    const double gain = scan.number("the gain", -largest, largest);
    if (gain != 0) signal.gain = gain;  // zero marks a signal that is not calibrated
    if (scan.take('(')) baseline = scan.number("the gain", -largest, largest);
    scan.expect(baseline ? scan.take(')') : scan.field().empty() || scan.take('/'), "the gain");
  }
  // Some converters write these as 0.0.
  const auto next_integer = [&](std::string_view what, std::int64_t otherwise) {
    return scan.next_field() ? static_cast<std::int64_t>(scan.last_number(what, -most, most))
                             : otherwise;
  };
  next_integer("the resolution", 0);
  const std::int64_t zero = next_integer("the zero", 0);
  signal.baseline = baseline.value_or(zero);
  signal.first_value = next_integer("the first value", zero);
  signal.checksum = static_cast<std::uint16_t>(next_integer("the checksum", 0));  // signed or not
  next_integer("the block size", 0);
  signal.label = valid_utf8(scan.rest_of_line());
  return signal;
}

}  // namespace

// The first line is NAME[/SEGMENTS] SIGNALS [RATE[/COUNTER RATE] [FRAMES [TIME [DATE]]]].
WfdbHeader parse_wfdb_header(Input& input) {
  const std::string_view text = input.peek(most_wfdb_header_bytes + 1);
  const std::string& file = input.name();
  if (text.size() > most_wfdb_header_bytes || text.find('\0') != text.npos) {
    fail("{}: is not a WFDB header of up to 4 MiB; name the record's .hea file", file);
  }
  WfdbScanner scan(text, file);
  const auto require_line = [&] {
    if (!scan.next_line()) fail("{}: is a truncated WFDB header; restore it from a copy", file);
  };
  require_line();
  WfdbHeader header;
  scan.next_field();
  scan.skip_to('/');
  const std::size_t most = most_wfdb_header_bytes;
  const std::size_t segments =
      scan.take('/') ? scan.last_number("the number of segments", std::size_t{1}, most) : 0;
  scan.next_field();
  const std::size_t signals = scan.last_number("the number of signals", {}, most);
  if (scan.next_field()) {
    header.frame_rate_hz = scan.number("the rate", 1e-100, 1e100);
    scan.expect(scan.field().empty() || scan.take('/'), "the rate");
  }
  if (scan.next_field()) header.frames = scan.last_number("the length", {}, most_wfdb_frames);

  while (header.segments.size() < segments) {
    require_line();
    scan.next_field();
    WfdbSegment& segment = header.segments.emplace_back(WfdbSegment{std::string(scan.field())});
    scan.next_field();
    segment.frames = scan.last_number("the length", {}, most_wfdb_frames);
  }
  std::uint64_t frame_samples = 0;
  while (segments == 0 && header.signals.size() < signals) {
    require_line();
    frame_samples += header.signals.emplace_back(parse_wfdb_signal(scan)).samples_per_frame;
    scan.expect(frame_samples <= most_wfdb_frame_samples, "in a frame of up to 2^20 samples");
  }
  if (scan.next_line() && scan.next_field() && !header.signals.empty() &&
      scan.field() == header.signals.back().file) {
    fail("{}: states {}, and describes more; correct it", file, counted(signals, "signal"));
  }
  // Only the end of the last line shows that its numbers are whole.
  const std::string_view last_line = text.substr(text.rfind('\n') + 1);
  if (!header.signals.empty() && header.signals.back().label.empty() &&
      last_line.starts_with(header.signals.back().file)) {
    fail("{}: its last line has no end, so it may be truncated; if it is whole, add a line end",
         file);
  }
  return header;
}

// Without the usual extension, the second line must name a signal file and a format.
bool is_wfdb(Input& input) {
  if (lower_case(input.name()).ends_with(".hea")) return true;
  constexpr std::size_t first_lines_bytes = 4096;
  WfdbScanner scan(input.peek(first_lines_bytes), input.name());
  const bool has_record = scan.next_line() && scan.next_field() && scan.next_field() &&
                          is_digits(scan.field()) && scan.next_line() && scan.next_field();
  if (!has_record || !(scan.field().ends_with(".dat") || scan.field().ends_with(".mat"))) {
    return false;
  }
  const std::string_view format = scan.next_field() ? scan.field() : "";
  return is_one_of(format.substr(0, format.find_first_of("x:+")), "16 212 80 24 32");
}

}  // namespace wavebank
