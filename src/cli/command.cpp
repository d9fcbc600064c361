#include "cli/command.hpp"

#include <iterator>

namespace wavebank {

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  const auto add = [&](std::vector<Command> more) {
    commands.insert(commands.end(), std::move_iterator(more.begin()),
                    std::move_iterator(more.end()));
  };
  add(forward_commands());
  add(inverse_commands());
  add({threshold_command(), bandfilter_command(), denoise_command(), features_command(),
       verify_pr_command()});
  add(filters_commands());
  add({impulse_wavelet_command(), plot_command(), info_command(), completion_command()});
  return commands;
}

}  // namespace wavebank
