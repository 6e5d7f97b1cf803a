#pragma once

#include "tools/cli/command.hpp"

namespace shoal::cli {

Command track_command();
Command detect_command();
Command show_command();
Command near_command();
Command undo_command();
Command inspect_command();
Command report_command();
Command export_command();
Command score_command();
Command compare_command();
Command generate_command();
Command bench_command();
Command manual_command();

inline std::vector<Command> all_commands() {
  return {track_command(),    detect_command(), show_command(),   near_command(),  undo_command(),
          inspect_command(),  report_command(), export_command(), score_command(), compare_command(),
          generate_command(), bench_command(),  manual_command()};
}

}  // namespace shoal::cli
