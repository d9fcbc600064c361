#include "cli/command.hpp"

#include <utility>

namespace wavebank {

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  const auto add = [&](const char* heading, std::vector<Command> more) {
    for (Command& command : more) commands.emplace_back(std::move(command)).heading = heading;
  };
  add("Clean a signal", {denoise_command(), bandfilter_command()});
  add("Look at it, and measure it", {info_command(), plot_command(), features_command()});
  add("Split it into bands", forward_commands());
  const char* const editing = "Edit bands, and put them together again";
  add(editing, {threshold_command()});
  add(editing, inverse_commands());
  const char* const banks = "Choose, design and prove a filter bank";
  add(banks, filters_commands());
  add(banks, {verify_pr_command(), impulse_wavelet_command()});
  add("Set up the shell", {completion_command()});
  return commands;
}

}  // namespace wavebank
