#include "cli/signal_input.hpp"

#include <algorithm>
#include <set>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "cli/console.hpp"
#include "formats/archives/gzip.hpp"
#include "formats/band_formats.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

constexpr Names<Missing, 3> missing_rules{{"error", "interpolate", "zero"}};
const std::vector<std::string> decimal_marks{"point", "comma"};

std::optional<char> chosen_delimiter(const Arguments& arguments) {
  if (!arguments.has("--delimiter")) return std::nullopt;
  const std::string typed = arguments.text("--delimiter").value_or("");
  if (typed == "tab" || typed == "\\t") return '\t';
  if (typed == "space") return ' ';
  if (typed == "comma") return ',';
  if (typed == "semicolon") return ';';
  if (typed.size() != 1) arguments.reject("--delimiter", "give one character, tab or space");
  return typed[0];
}

void warn_of_unused_reading_options(const Arguments& arguments, const SignalInfo& info) {
  const SignalFormat& format = signal_format(info.kind);
  const std::string when = fmt::format("on {} input", info.kind);
  for (const SignalFormat& other : signal_formats()) {
    for (const std::string& option : other.options) {
      if (std::ranges::count(format.options, option) == 0) arguments.no_effect({option}, when);
    }
  }
  if (format.is_audio && !is_float(info.sample_format) && !arguments.has("--missing-value")) {
    arguments.no_effect({"--missing"}, "on integer samples, of which none can be missing");
  }
}

}  // namespace

OptionGroup signal_input_options() {
  return {
      "Reading signals",
      {{"--from", 0, "KIND", alternatives(readable_signal_kinds()) + " (default: told by content)",
        readable_signal_kinds()},
       {"--rate", 0, "HZ", "The sample rate, where the input gives none or a wrong one"},
       {"--channels", 0, "N", "How many channels raw input has (default: 1)"},
       {"--sample-format", 0, "F",
        "Of raw input, and of audio or raw output: u8, s16, s24, s32, f32 or f64",
        sample_formats.all()},
       {"--columns", 0, "A,B", "The columns or channels to use, by name or by number from 1"},
       {"--variable", 0, "A,B", "The variables of a .mat or .npz to use; s.field in a struct"},
       {"--sheet", 0, "NAME|N", "The sheet of an .xlsx (default: the first with data)"},
       {"--time-column", 0, "C|none", "The column or variable that holds the time"},
       {"--delimiter", 0, "C", "Between the fields of text: a character, tab or space"},
       {"--decimal", 0, "MARK", "The decimal mark of text: point or comma", decimal_marks},
       {"--skip-rows", 0, "N", "Lines of text to skip first"},
       {"--transpose", 0, "", "Each row is a signal; a column of text before them names them"},
       {"--names-column", 0, "C", "With --transpose, the column of names, such as a class label"},
       {"--flatten", 0, "",
        "The cells, row after row, are one signal, without an axis such as years"},
       {"--missing-value", 0, "X,Y", "Numbers or words that count as missing, such as -999"},
       {"--missing", 0, "RULE",
        "For empty cells, NaN and infinities: error (default), interpolate or zero",
        missing_rules.all()},
       {"--allow-truncated", 0, "", "Use what there is of a file that ends early"}}};
}

ReadOptions chosen_read_options(const Arguments& arguments, bool writes_signals) {
  ReadOptions options{
      .kind = arguments.choice("--from", readable_signal_kinds()).value_or(""),
      .rate_hz = arguments.positive("--rate"),
      .channels = arguments.whole("--channels", 1, limits::signal_channels),
      .columns = arguments.list("--columns"),
      .variables = arguments.list("--variable"),
      .missing = arguments.choice("--missing", missing_rules).value_or(Missing::error),
      .missing_values = arguments.list("--missing-value"),
      .table = {.time_column = arguments.text("--time-column"),
                .delimiter = chosen_delimiter(arguments),
                .skip_rows = arguments.whole("--skip-rows", 0),
                .sheet = arguments.text("--sheet"),
                .transpose = arguments.has("--transpose"),
                .names_column = arguments.text("--names-column"),
                .flatten = arguments.has("--flatten")},
      .audio = {.sample_format = arguments.choice("--sample-format", sample_formats),
                .allow_truncated = arguments.has("--allow-truncated")},
      .warn = console::warn,
      .on_open = [&arguments](const auto& info) {
        warn_of_unused_reading_options(arguments, info);
      }};
  if (const auto mark = arguments.choice("--decimal", decimal_marks)) {
    options.table.decimal = mark == "comma" ? ',' : '.';
  }
  if (options.table.transpose && options.table.flatten) {
    fail<UsageError>(
        "--transpose makes a signal of each row, and --flatten one of all; give only one");
  }
  if (!options.table.transpose) arguments.no_effect({"--names-column"}, "without --transpose");
  if (signal_format(options.kind).headerless && !options.audio.sample_format) {
    fail<UsageError>("raw samples do not say what they are; give --sample-format, such as s16");
  }
  if (!signal_format(options.kind).headerless && !writes_signals) {
    arguments.no_effect({"--sample-format"}, "without --from raw");
  }
  return options;
}

void warn_of_signal_options_on_bands(const Arguments& arguments) {
  const std::set<std::string> shared{"--from", "--rate", "--columns", "--sample-format"};
  for (const Option& option : signal_input_options().options) {
    if (!shared.contains(option.name)) arguments.no_effect({option.name}, "on bands");
  }
}

Input open_signal_input(const std::string& path, const ReadOptions& options) {
  Input input = Input::open(path);
  unpack_if_gzip(input);
  // With --variable, one band of a .mat or an .npz may serve as a signal.
  if (options.kind.empty() && options.variables.empty() && band_format_of(input) != nullptr) {
    fail("{}: holds bands, not a signal; invert them with wavebank idwt", input.name());
  }
  return input;
}

Input second_reading(const Input& input) { return {input.file().duplicate(), input.name()}; }

}  // namespace wavebank
