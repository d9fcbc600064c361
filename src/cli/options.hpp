#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/cwt_options.hpp"
#include "formats/bands/metadata.hpp"
#include "io/destination.hpp"

// The options that commands share, each beside the function that reads it.
namespace wavebank {

// `fallback` is only for the help.
Option filter_option(const std::string& fallback);
FilterSet chosen_filter(const Arguments& arguments, const std::string& fallback);

Option mode_option();
extern const char* const mode_notes;
std::optional<Mode> chosen_mode(const Arguments& arguments);

// --transform, whose help lists the names and then says `more`, and the options that only cwt has.
std::vector<Option> transform_options(const std::string& more);
// Null if none is named.
const TransformKind* chosen_transform(const Arguments& arguments);
// The same two for a command that takes only the transforms of filter banks.
Option bank_transform_option(const std::string& more);
const TransformKind* chosen_bank_transform(const Arguments& arguments);
// The recipe of a transform with --filter and --mode, at one level. Throws if they do not fit, and
// warns if the bank does not reconstruct. With no transform, it is dwt or ddwt as suits the bank;
// with no fallback, the transform has one.
Recipe chosen_recipe(const Arguments& arguments, const TransformKind* transform,
                     std::string fallback_filter = "");

Option levels_option();
// How deep a transform goes, by --levels or for cwt by --fmin. It is settled for each signal.
class Depth {
 public:
  Depth(const Arguments& arguments, const Recipe& recipe);

  bool needs_length() const { return deepest_; }
  // A signal of at least this many samples gets the same depth as one of unknown length.
  std::size_t look_ahead() const;
  // The recipe with its levels or voices. For cwt, `lowest_wanted` in cycles per sample lowers the
  // default --fmin.
  Recipe fitted(Recipe recipe, const SignalInfo& signal, const std::string& file,
                std::optional<double> lowest_wanted = std::nullopt) const;
  // The levels alone, for a transform that has a bank.
  int for_length(std::optional<std::uint64_t> length) const;
  void warn_if_too_deep(std::uint64_t length, const std::string& file, const Warn& warn) const;

 private:
  std::optional<Bank> bank_;
  VoiceChoice voices_;
  int limit_;
  bool deepest_;
  std::optional<int> given_;
};

Option precision_option();
// Warns if samples of that format are finer than the precision.
void warn_if_too_coarse(Precision precision, SampleFormat format, const std::string& file);
Option json_option();
Option quiet_option();

// -o and --force. `formats` says what the extension may pick.
Option output_option(const std::string& formats);
Option force_option();
// The files named on the command line, which no output may replace.
InputSet named_inputs(const Arguments& arguments);
// `inputs` must outlive the result.
Destination chosen_destination(const Arguments& arguments, const InputSet& inputs);

// Throws if `path` is standard input and that is a terminal, where nobody means to type `what`.
void refuse_terminal_input(const std::string& path, std::string_view what);

}  // namespace wavebank
