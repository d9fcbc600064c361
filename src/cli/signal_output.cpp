#include "cli/signal_output.hpp"

#include "base/words.hpp"
#include "cli/options.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {

OptionGroup signal_output_options() {
  return {"Writing signals",
          {output_option(fmt::format("A {} file", alternatives(writable_signal_kinds(), "."))),
           {"--to", 0, "KIND",
            alternatives(writable_signal_kinds()) +
                " (default: by the name; with none, as the original was)",
            writable_signal_kinds()},
           force_option()}};
}

SignalOutputOptions::SignalOutputOptions(const Arguments& arguments)
    : arguments_(&arguments),
      kind_(arguments.choice("--to", writable_signal_kinds()).value_or("")),
      sample_format_(arguments.choice("--sample-format", sample_formats)) {}

std::string SignalOutputOptions::kind_for(const Destination& destination) const {
  const std::string extension = destination.extension();
  if (!kind_.empty() || extension.empty()) return kind_;
  std::string kind = signal_kind_of(extension);
  if (kind.empty()) {
    fail<UsageError>("{}: a signal cannot be written as .{}; name it {}, or give --to",
                     destination.path, extension, alternatives(writable_signal_kinds(), "."));
  }
  return kind;
}

SignalInfo SignalOutputOptions::applied(SignalInfo original, const Destination& destination) const {
  const std::string kind = kind_for(destination);
  original.kind = kind.empty() ? default_output_format(original.kind).name : kind;
  if (!sample_format_) return original;
  // Tables and arrays are never scaled to integers. They take only f32 and f64, as their precision.
  const SignalFormat& format = signal_format(original.kind);
  const bool same_digits = format.is_table && (sample_format_ == SampleFormat::f32) ==
                                                  (original.sample_format == SampleFormat::f32);
  if (!format.is_audio && (!is_float(*sample_format_) || same_digits)) {
    if (!signal_format(lower_case(arguments_->text("--from").value_or(""))).headerless) {
      arguments_->no_effect({"--sample-format"}, fmt::format("on this {} output", original.kind));
    }
  } else {
    original.sample_format = *sample_format_;
    original.companding.clear();
  }
  return original;
}

}  // namespace wavebank
