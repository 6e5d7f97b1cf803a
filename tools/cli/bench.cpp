#include <fmt/format.h>

#include "analysis/scaling/scaling.hpp"
#include "io/text/strings.hpp"
#include "parallel/topology.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

std::vector<int> thread_counts(const Arguments& arguments) {
  std::vector<int> counts;
  if (arguments.has("--threads")) {
    for (const std::string& count : split(arguments.text("--threads"), ',')) {
      counts.push_back(
          static_cast<int>(Arguments{{}, {{"--threads", {count}}}}.whole("--threads", 1, 1, kMostThreads)));
    }
  } else {
    const int most = make_executor().threads();
    for (int count = 1; count < most; count *= 2) counts.push_back(count);
    counts.push_back(most);
  }
  // One thread is always measured, as what the others are held against.
  counts.push_back(1);
  std::ranges::sort(counts);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  if (const Executor most = make_executor({counts.back()}); most.threads() < counts.back()) {
    if (!most.warnings().empty()) throw Error(most.warnings().front());
    throw OptionError(
        fmt::format("OMP_THREAD_LIMIT allows no more than {}; raise it, or lower --threads", most.threads()));
  }
  return counts;
}

int run_bench(const Arguments& arguments) {
  const std::vector<int> counts = thread_counts(arguments);
  Arguments others = arguments;
  others.values.erase("--threads");
  const RunOptions options = run_options_from(others, true);
  const std::string wanted = arguments.text("--scaling", "both");
  if (wanted != "strong" && wanted != "weak" && wanted != "both")
    throw OptionError("--scaling needs strong, weak or both");
  if (!options.inputs.empty() && arguments.has("--vertices"))
    throw OptionError("--vertices is for a generated graph, not for a file");
  const auto vertices = static_cast<Vertex>(arguments.whole("--vertices", 1'000'000, 100, 1'000'000'000));
  const std::filesystem::path folder = arguments.text("--out", "scaling");
  const ScalingPlan plan{
      .kinds = wanted == "both" ? std::vector<std::string>{"strong", "weak"} : std::vector{wanted},
      .thread_counts = counts,
      .trial = {options.method, arguments.whole("--batch", 100'000, 1, 1'000'000'000),
                arguments.whole("--batches", 3, 1, 1000), folder / ".timed"},
      .repeats = arguments.whole("--repeats", 2, 1, 100),
      .runtime = options.machine.runtime,
      .pins = arguments.has("--pin"),
      .stop = arguments.stop};
  refuse_to_replace(folder / "scaling.csv", arguments.has("--overwrite"));

  Progress progress(arguments.has("--quiet"));
  const Executor all = make_executor({counts.back()}).stoppable(arguments.stop);
  const Workload base = options.inputs.empty() ? generate_workload(all, vertices, options.method.seed)
                                               : read_workload(all, options, progress.read_listener());
  const auto announce = [&](const std::string& scaling, int threads) {
    progress.say(fmt::format("{} scaling on {} thread{}: done", scaling, threads, threads == 1 ? "" : "s"));
  };
  const Table totals = write_scaling(folder, measure_scaling(plan, base, announce));
  progress.say(fmt::format("scaling.csv and scaling.html are in {}", folder.string()));
  print(aligned(totals));
  return 0;
}

}  // namespace

Command bench_command() {
  Command command{
      "bench",
      "Measure strong and weak scaling, by phase",
      "FILE",
      "A graph; default: a generated one",
      {{"--threads", "LIST", "Separated by commas; default: 1, 2, 4 and so on up to all"},
       {"--scaling", "KIND", "strong, weak or both (default)"},
       {"--vertices", "N", "Of the generated graph (default 1000000)"},
       {"--batch", "N", "Changes in a batch (default 100000)"},
       {"--batches", "N", "Default 3"},
       {"--repeats", "N", "The fastest counts (default 2)"},
       {"--pin", "", "Bind each thread to a core"},
       {"--out", "FOLDER", "Where the table and the charts go (default: scaling)"},
       {"--overwrite", "", "Replace figures that are already there"},
       {"--quiet", "", "Print only the table and errors"}},
      "shoal bench --vertices 10000000 --scaling strong --pin\nshoal bench graph.txt --threads 1,8,32",
      run_bench};
  using enum OptionGroup;
  add_run_flags(command, {kMethod, kColumns, kFiles, kMachine});
  std::erase_if(command.flags, [](const Flag& flag) {
    return flag.name == "--levels" || (flag.name == "--threads" && flag.value_name != "LIST");
  });
  return command;
}

}  // namespace shoal::cli
