#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/buffer.hpp"
#include "base/errors.hpp"
#include "base/sample_format.hpp"
#include "io/file.hpp"

namespace wavebank {

class ListedAxis;

// How to write the times of a table again: row i stands at start + i * step, unless they are
// listed.
struct TimeColumn {
  enum class Kind { number, counter, date };  // a clock time is a date whose format has no day

  std::string name;
  Kind kind = Kind::number;
  double start = 0;  // for a date, seconds since 1970 or since midnight, in its own time zone
  double step = 1;
  std::string unit =
      "s";             // of the step, and of a number; "" if it is not time; a date has s or month
  int decimals = 0;    // that a number, or the seconds of a date, are rounded to
  std::string format;  // of a date: see tables/time/dates.hpp
  std::shared_ptr<ListedAxis> listed;  // the cells as typed, if even steps do not give them
};

// All that is known of a signal but its samples: enough to write it again as it came.
struct SignalInfo {
  // An even time column that implies another rate is replaced by seconds from 0.
  void override_rate(double hertz);

  std::string kind;                     // the name of a SignalFormat, or of another audio container
  std::optional<std::uint64_t> length;  // unknown while a pipe is still open
  std::optional<double> rate_hz;
  std::vector<std::string> channels;  // their names, in UTF-8
  SampleFormat sample_format = SampleFormat::f64;
  std::string companding;  // "ulaw" or "alaw" if 16-bit samples were stored so
  std::optional<TimeColumn> time_column;
  std::map<std::string, std::string> tags;  // title, artist and so on
  std::uint32_t channel_mask = 0;           // speaker positions, as in WAV; 0 if not stated
};

// "value" for one channel; "ch1", "ch2", ... for several.
std::vector<std::string> default_channel_names(std::size_t count);

// Throws unless there is at least one, and no more than the limit.
void check_channel_count(std::uint64_t count, const std::string& file);

// The index of the column that a user named, by one of `names` or by its number from 1.
std::size_t find_column(const std::string& wanted, const std::vector<std::string>& names,
                        const std::string& file);

// What to do about empty cells, NaN and infinities.
enum class Missing { error, interpolate, zero };

// The options that only the reader of tables takes.
struct TableOptions {
  std::optional<std::string> time_column;  // a name, a number or "none"
  std::optional<char> delimiter;           // ' ' stands for any run of blanks
  std::optional<char> decimal;
  std::optional<std::uint64_t> skip_rows;
  std::optional<std::string> sheet;         // of a workbook: a name, or a number from 1
  bool transpose = false;                   // each row is a signal
  std::optional<std::string> names_column;  // which then names the signals
  bool flatten = false;                     // the cells, row after row, are one signal
};

// The options that only the readers of audio and raw samples take.
struct AudioOptions {
  std::optional<SampleFormat> sample_format;  // of raw input
  bool allow_truncated = false;
  bool live = false;  // hand over what a pipe has brought, without waiting for a full block
  std::size_t look_ahead = 0;  // a pipe with fewer samples than this is read whole, for its length
};

struct ReadOptions {
  std::string kind;  // empty: told by content
  std::optional<double> rate_hz;
  std::optional<std::size_t> channels;
  std::vector<std::string> columns;
  std::vector<std::string> variables;  // of a file of named arrays
  Missing missing = Missing::error;
  std::vector<std::string> missing_values;  // numbers or words that count as missing
  TableOptions table;
  AudioOptions audio;
  Warn warn = [](const std::string&) {};
  // Called by open_signal once the format is known, to warn of options that it does not use.
  std::function<void(const SignalInfo&)> on_open = [](const SignalInfo&) {};
};

class SignalWriter {
 public:
  virtual ~SignalWriter() = default;
  virtual void write(const Frames& frames) = 0;
  virtual void finish() = 0;
};

// How a table is to differ from its input when it is rewritten, apart from its samples.
struct RewriteStyle {
  std::optional<char> delimiter;
  bool keep_columns = false;  // the signals that --columns did not choose are copied, not left out
};

class SignalReader {
 public:
  virtual ~SignalReader() = default;
  const SignalInfo& info() const { return info_; }

  // Sizes `frames` to the next samples, at most `count` of them, and returns how many: 0 only at
  // the end.
  virtual std::size_t read(Frames& frames, std::size_t count) = 0;

  // For text, a writer that puts new samples into the table as it was typed; else null. It needs
  // this reader to stay alive.
  virtual std::unique_ptr<SignalWriter> rewriter(const File& /*out*/,
                                                 const RewriteStyle& /*style*/) {
    return nullptr;
  }

 protected:
  SignalInfo info_;
};

}  // namespace wavebank
