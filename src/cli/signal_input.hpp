#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "formats/signal.hpp"
#include "io/input.hpp"

namespace wavebank {

OptionGroup signal_input_options();
// `arguments` must outlive the result, which warns of the options that an input's format ignores.
// --sample-format is for raw input alone, unless the command also `writes_signals`.
ReadOptions chosen_read_options(const Arguments& arguments, bool writes_signals = false);
// For a command that takes signals or bands, and has been given bands. It says nothing of --from,
// --rate, --columns and --sample-format, whose use there depends on the command.
void warn_of_signal_options_on_bands(const Arguments& arguments);

// Opens a path that should hold a signal, and says so if it holds bands instead.
Input open_signal_input(const std::string& path, const ReadOptions& options);

// Another reading, from the start, of an input that has been made seekable.
Input second_reading(const Input& input);

}  // namespace wavebank
