#include "run/undo/undo.hpp"

#include <fmt/format.h>

#include "analysis/inspect/state_summary.hpp"
#include "io/text/strings.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"

namespace shoal::cli {
namespace {

std::string describe_undoing(Undone undone, const Executor& executor, const std::string& state) {
  if (undone == Undone::kFirstRun) return "took back the first run, so the state and its results are gone";
  if (undone == Undone::kEarlyInterruption)
    return "the last run was cut short before it had changed anything";
  if (undone == Undone::kIdleRun)
    return "the last run had taken in nothing new, so nothing has changed; undo again to take back the one "
           "before";
  const StateSummary summary = summarise_state(executor, state);
  return "took back the last run" + (summary.inputs.empty()
                                         ? ""
                                         : fmt::format("; the last input in the state is now {}",
                                                       printable(summary.inputs.back().name)));
}

int run_undo(const Arguments& arguments) {
  const std::string state = arguments.text("--state");
  if (state.empty()) throw OptionError("name the state with --state");
  const Executor executor = make_executor();
  const Undone undone = undo_last_run(executor, state, arguments.text("--out", "results"));
  if (!arguments.has("--quiet")) Progress(false).say(describe_undoing(undone, executor, state));
  return 0;
}

}  // namespace

Command undo_command() {
  return {"undo",
          "Take back the last run with a state, also an interrupted one",
          "",
          "",
          {{"--state", "FILE", "The state of that run"},
           {"--out", "FOLDER", "Its results (default: results)"},
           {"--quiet", "", "Print errors only"}},
          "shoal undo --state calls.shoal --out results",
          run_undo};
}

}  // namespace shoal::cli
