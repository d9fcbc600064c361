#include "cli/signal_output.hpp"

#include "cli/options.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {

OptionGroup signal_output_options() {
  return {
      "Writing signals",
      {output_option("A .wav, .flac, .aiff, .csv, .npy or .raw file"),
       {"--to", 0, "KIND",
        "wav, flac, aiff, csv, npy or raw (default: by the name; with none, as the original was)",
        signal_kinds},
       force_option()}};
}

SignalFormat::SignalFormat(const Arguments& arguments)
    : kind_(arguments.choice("--to", signal_kinds).value_or("")),
      sample_format_(arguments.choice("--sample-format", sample_formats)) {}

std::string SignalFormat::kind_for(const Destination& destination) const {
  const std::string extension = destination.extension();
  if (!kind_.empty() || extension.empty()) return kind_;
  std::string kind = signal_kind_of(extension);
  if (kind.empty()) {
    fail<UsageError>(
        "{}: a signal cannot be written as .{}; name it .wav, .flac, .aiff, .csv, .npy or .raw, or "
        "give --to",
        destination.path, extension);
  }
  return kind;
}

SignalInfo SignalFormat::applied(SignalInfo original, const Destination& destination) const {
  const std::string kind = kind_for(destination);
  original.kind = kind.empty() ? default_signal_kind(original.kind) : kind;
  if (sample_format_) {
    original.sample_format = *sample_format_;
    original.companding.clear();
  }
  return original;
}

}  // namespace wavebank
