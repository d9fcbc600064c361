#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "formats/signal.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace wavebank {

// One row of the table of signal formats. Help, completion, --from, --to and messages read it.
struct SignalFormat {
  std::string name;
  std::vector<std::string> other_extensions;  // the name is one too
  bool (*has_signature)(Input&) = nullptr;    // whether the input starts as only this format does
  std::unique_ptr<SignalReader> (*read)(Input, const ReadOptions&);
  std::unique_ptr<SignalWriter> (*write)(Output&, const SignalInfo&, const Warn&) = nullptr;
  // The reading options that only some formats use. Giving one that another row lists, and this one
  // does not, brings a warning that it has no effect.
  std::vector<std::string> options;
  std::string written_as;       // the format that its signals go back out in, if not itself
  bool is_audio = false;        // has a sample format, whose full scale is 1
  bool is_table = false;        // has named columns, among which its reader finds the signals
  bool picks_channels = false;  // its reader applies --columns, since channels may differ in rate
  bool is_text = false;         // may go to a terminal
  bool headerless = false;      // is read only when --from names it
  bool holds_a_band = false;    // may be written into a folder of bands
  bool holds_rate = false;      // its writer states the sample rate
};

std::span<const SignalFormat> signal_formats();
// The row of that name. Any other name is audio that only libsndfile knows, such as ogg or mp3.
const SignalFormat& signal_format(std::string_view kind);
std::vector<std::string> readable_signal_kinds();
std::vector<std::string> writable_signal_kinds();

// The writable kind that a file name's extension stands for, or "".
std::string signal_kind_of(std::string_view extension);

// The format to write for a signal that came as `kind`, if the user names none.
const SignalFormat& default_output_format(std::string_view kind);

// Reads a signal of any kind, told by its content unless the options name one. It may be gzipped.
std::unique_ptr<SignalReader> open_signal(Input input, const ReadOptions& options);

// Writes a signal as `info.kind`, in `info.sample_format` or the nearest that the kind holds.
std::unique_ptr<SignalWriter> write_signal(Output& output, const SignalInfo& info,
                                           const Warn& warn);

}  // namespace wavebank
