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

std::vector<int> counts_in(const std::string& flag, const std::string& list) {
  std::vector<int> counts;
  for (const std::string& count : split(list, ','))
    counts.push_back(static_cast<int>(Arguments{{}, {{flag, {count}}}}.whole(flag, 1, 1, kMostThreads)));
  return counts;
}

std::vector<int> thread_counts(const Arguments& arguments) {
  std::vector<int> counts;
  if (arguments.has("--threads")) {
    counts = counts_in("--threads", arguments.text("--threads"));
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

void refuse_flags(const Arguments& arguments, std::initializer_list<const char*> flags,
                  std::string_view reason) {
  for (const char* flag : flags) {
    if (arguments.has(flag)) throw OptionError(fmt::format("{} is for {}", flag, reason));
  }
}

std::vector<ScalingPoint> time_graph(const Arguments& arguments, const RunOptions& options, ScalingPlan plan,
                                     Progress& progress, const ScalingListener& done) {
  refuse_flags(arguments,
               {"--state", "--results", "--cores", "--barrier", "--window", "--half-life", "--min-weight",
                "--max-degree"},
               "timing a log, and needs --every");
  const std::string wanted = arguments.text("--scaling", "both");
  if (wanted != "strong" && wanted != "weak" && wanted != "both")
    throw OptionError("--scaling needs strong, weak or both");
  if (!options.inputs.empty() && arguments.has("--vertices"))
    throw OptionError("--vertices is for a generated graph, not for a file");
  const auto vertices = static_cast<Vertex>(arguments.whole("--vertices", 1'000'000, 100, 1'000'000'000));
  plan.kinds = wanted == "both" ? std::vector<std::string>{"strong", "weak"} : std::vector{wanted};
  plan.trial.batch_size = arguments.whole("--batch", 100'000, 1, 1'000'000'000);
  plan.trial.batches = arguments.whole("--batches", 3, 1, 1000);
  const Workload base = [&] {
    const Executor all = make_executor({plan.thread_counts.back(), plan.runtime}).stoppable(arguments.stop);
    return options.inputs.empty() ? generate_workload(all, vertices, options.method.seed)
                                  : read_workload(all, options, progress.read_listener());
  }();
  return measure_scaling(plan, base, done);
}

JobOptions job_from(const Arguments& arguments, const RunOptions& options, Progress& progress) {
  refuse_flags(arguments, {"--scaling", "--vertices", "--batch", "--batches"},
               "timing a graph, and not a log");
  if (!arguments.has("--state")) refuse_flags(arguments, {"--results"}, "a saved night, and needs --state");
  JobOptions job{options, arguments.text("--results"), false, arguments.text("--state")};
  job.stop = arguments.stop;
  if (!job.state.empty() && job.out.empty()) job.out = last_results_of(job.state);
  if (!job.state.empty() && job.out.empty() && is_there(job.state))
    progress.say("without --results, the night starts a new folder, which costs more than going on in one");
  return job;
}

int run_bench(const Arguments& arguments) {
  const std::vector<int> counts = thread_counts(arguments);
  Arguments others = arguments;
  others.values.erase("--threads");
  const RunOptions options = run_options_from(others, true);
  const std::filesystem::path folder = arguments.text("--out", "scaling");
  const ScalingPlan plan{.kinds = {"strong"},
                         .thread_counts = counts,
                         .trial = {.method = options.method, .scratch = folder / ".timed"},
                         .repeats = arguments.whole("--repeats", 2, 1, 100),
                         .runtime = options.machine.runtime,
                         .pins = arguments.has("--pin"),
                         .stop = arguments.stop};
  refuse_to_replace(folder / "scaling.csv", arguments.has("--overwrite"));

  Progress progress(arguments.has("--quiet"));
  const auto announce = [&](const std::string& scaling, int threads) {
    progress.say(fmt::format("{} scaling on {} thread{}: done", scaling, threads, threads == 1 ? "" : "s"));
  };
  std::vector<ScalingPoint> points;
  std::vector<Projection> projections;
  if (options.every) {
    const std::vector<int> cores = counts_in("--cores", arguments.text("--cores", "64"));
    const double barrier = 1e-6 * arguments.number("--barrier", 1e6 * kUsualBarrierSeconds, 0, 1e6);
    TimedJob job(job_from(arguments, options, progress), plan.trial.scratch);
    points = measure_scaling(plan, job, announce);
    projections = job.project(cores, barrier, discover_topology().tuning, plan.repeats);
  } else {
    points = time_graph(arguments, options, plan, progress, announce);
  }
  const Table totals = write_scaling(folder, points, projections);
  progress.say(fmt::format("scaling.csv{} and scaling.html are in {}",
                           projections.empty() ? "" : ", projection.csv", folder.string()));
  print(aligned(totals));
  if (!projections.empty())
    print(fmt::format("\n{}\n{}\n", aligned(tabulate_projections(projections)), kProjectionCaveat));
  return 0;
}

}  // namespace

Command bench_command() {
  Command command{
      "bench",
      "Measure scaling by phase, and project a night to more cores",
      "FILE",
      "A graph, or with --every logs; default: a generated graph",
      {{"--threads", "LIST", "Separated by commas; default: 1, 2, 4 and so on up to all"},
       {"--scaling", "KIND", "strong, weak or both (default)"},
       {"--vertices", "N", "Of the generated graph (default 1000000)"},
       {"--batch", "N", "Changes in a batch (default 100000)"},
       {"--batches", "N", "Default 3"},
       {"--state", "FILE", "With --every: time the night that follows this state, on a copy of it"},
       {"--results", "FOLDER", "That state's results, which are copied too (default: those of its last run)"},
       {"--cores", "LIST", "With --every: project to these numbers of cores (default 64)"},
       {"--barrier", "N", "The microseconds that the projection adds for each loop (default 10)"},
       {"--repeats", "N", "The fastest counts (default 2)"},
       {"--pin", "", "Bind each thread to a core"},
       {"--out", "FOLDER", "Where the table and the charts go (default: scaling)"},
       {"--overwrite", "", "Replace figures that are already there"},
       {"--quiet", "", "Print only the table and errors"}},
      "shoal bench --vertices 10000000 --scaling strong --pin\nshoal bench graph.txt --threads 1,8,32\n"
      "shoal bench tonight.csv --every 1d --window 30d --state calls.shoal --cores 16,64",
      run_bench};
  using enum OptionGroup;
  add_run_flags(command, {kMethod, kTime, kColumns, kFiles, kFilter, kMachine});
  std::erase_if(command.flags, [](const Flag& flag) {
    return flag.name == "--levels" || (flag.name == "--threads" && flag.value_name != "LIST");
  });
  return command;
}

}  // namespace shoal::cli
