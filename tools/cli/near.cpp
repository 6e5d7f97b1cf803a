#include "analysis/export/near.hpp"

#include "parallel/topology.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/heap.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

int run_near(const Arguments& arguments) {
  if (arguments.text("--state").empty())
    throw OptionError("name the state that `shoal track` has saved, with --state");
  if (arguments.operands.empty() && !arguments.has("--silent"))
    throw OptionError("name a file with an id on each line, or give --silent");
  const std::filesystem::path path = arguments.text("--out", "-");
  const std::string ending = lower_case(path.extension().string());
  if (!ending.empty() && ending != ".csv" && ending != ".txt")
    throw OptionError("near writes CSV; name a file that ends in .csv");
  const NearRequest request{
      arguments.text("--state"),
      arguments.operands,
      arguments.has("--silent"),
      arguments.has("--top") ? std::optional(arguments.whole("--top", 0, 1, kNone)) : std::nullopt,
      attributes_from(arguments),
      [](std::string_view note) { Progress(false).say(std::string(note)); }};
  refuse_to_replace(path, arguments.has("--overwrite"));
  const Executor executor =
      make_executor({static_cast<int>(arguments.whole("--threads", 0, 1, kMostThreads))})
          .stoppable(arguments.stop);
  keep_freed_pages(executor.threads());
  Output output(path);
  export_near(executor, request, [&](std::string_view text) { output.write(text); });
  output.finish();
  return 0;
}

}  // namespace

Command near_command() {
  return {"near",
          "Rank everyone by their exposure to a list of ids, such as those who have left",
          "FILE",
          "An id on each line; - is standard input",
          {{"--state", "FILE", "The state that `shoal track` has saved. It is only read"},
           {"--silent", "", "Add to the list the confirmed silent numbers that have no new number"},
           {"--top", "N", "Only the most exposed (default: everyone)"},
           attributes_flag(),
           {"--out", "FILE", "Where the CSV goes (default: standard output)"},
           {"--overwrite", "", "Replace that file if it exists"},
           {"--threads", "N", "Default: OMP_NUM_THREADS, or all that this process may use"}},
          "shoal near --state calls.shoal leavers.txt --top 1000 --out call-list.csv\n"
          "shoal near --state calls.shoal --silent --attributes subscribers.csv",
          run_near};
}

}  // namespace shoal::cli
