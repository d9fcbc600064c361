#pragma once

#include <string>
#include <vector>

namespace wavebank {

class Arguments;

enum ExitCode { exit_done = 0, exit_check_failed = 1, exit_usage = 2, exit_unusable = 3 };

struct Option {
  std::string name;   // with its dashes: "--filter"
  char letter;        // of the short form, or 0
  std::string value;  // what it takes, in capitals; empty for a flag
  std::string help;
  std::vector<std::string> choices = {};  // for completion, if the values are few
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

// One table serves parsing, --help and shell completion.
struct Command {
  std::string name;      // two words for "filters list"
  std::string operands;  // as in the usage line; empty if it takes none
  std::string summary;
  std::vector<std::string> examples;
  std::string notes;  // closes --help
  std::vector<OptionGroup> groups;
  int (*run)(const Arguments&);
  std::string alias = {};
  std::string heading = {};  // that it stands under in the overview
};

// In the order of the overview.
std::vector<Command> all_commands();

// One for each file of commands/.
std::vector<Command> forward_commands();
std::vector<Command> inverse_commands();
Command impulse_wavelet_command();
Command bandfilter_command();
Command features_command();
Command threshold_command();
Command denoise_command();
Command info_command();
Command plot_command();
Command verify_pr_command();
std::vector<Command> filters_commands();
Command completion_command();

}  // namespace wavebank
