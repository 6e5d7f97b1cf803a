#include <fmt/core.h>

#include "io/input/graph_rows.hpp"
#include "io/report/page.hpp"
#include "io/study/scaling.hpp"
#include "io/text/strings.hpp"
#include "parallel/topology.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

struct Point {
  std::string scaling;
  int threads;
  std::size_t edges;
  Timing timing;
  // Against the fewest threads; for weak scaling, in work done a second.
  double speedup = 1;
};

std::vector<int> thread_counts(const Arguments& arguments) {
  std::vector<int> counts;
  if (arguments.has("--threads")) {
    for (const std::string& count : split(arguments.text("--threads"), ',')) {
      counts.push_back(
          static_cast<int>(Arguments{{}, {{"--threads", {count}}}}.whole("--threads", 1, 1, 4096)));
    }
  } else {
    const int most = make_executor(0).threads();
    for (int count = 1; count < most; count *= 2) counts.push_back(count);
    counts.push_back(most);
  }
  // One thread is always measured, as what the others are held against.
  counts.push_back(1);
  std::ranges::sort(counts);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  return counts;
}

Workload read_workload(const Executor& executor, const RunOptions& options, Progress& progress) {
  Names names;
  Reader reader(executor, options.read, names, progress.read_listener());
  std::vector<OpenInput> inputs = reader.open(options.inputs, Content::kGraph);
  VertexTable table;
  PlacedRows rows = place_rows(executor, names, table, read_graph_rows(reader, inputs));
  if (rows.list.edges.empty()) inputs[0].file.fail(0, "the graph has no edges to time");
  return {table.slots(), std::move(rows.list)};
}

// The fastest time of each phase, which is the one that noise has touched least.
void add_points(std::vector<Point>& points, const std::string& scaling, int threads, const TimedRun& run) {
  for (const Timing& timing : run.timings) {
    const auto at = [&](int count) {
      return std::ranges::find_if(points, [&](const Point& point) {
        return point.scaling == scaling && point.threads == count && point.timing.stage == timing.stage &&
               point.timing.phase == timing.phase;
      });
    };
    if (at(threads) == points.end()) points.push_back({scaling, threads, run.edges, timing});
    Point& point = *at(threads);
    if (timing.times.seconds < point.timing.times.seconds) point.timing = timing;
    if (at(1) != points.end())
      point.speedup =
          at(1)->timing.times.seconds / point.timing.times.seconds * (scaling == "weak" ? threads : 1);
  }
}

Table tabulate_points(const std::vector<Point>& points, bool totals_only) {
  Table table{
      {"scaling", "stage", "phase", "threads", "edges", "seconds", "speedup", "efficiency", "serial_share"}};
  for (const auto& [scaling, threads, edges, timing, speedup] : points) {
    if (totals_only && timing.phase != "total") continue;
    table.push_back({scaling, timing.stage, timing.phase, std::to_string(threads), std::to_string(edges),
                     fmt::format("{:.6f}", timing.times.seconds), fmt::format("{:.3f}", speedup),
                     fmt::format("{:.3f}", speedup / threads),
                     fmt::format("{:.4f}", timing.times.serial_seconds / timing.times.seconds)});
  }
  return table;
}

nlohmann::json charts_of(const std::vector<Point>& points, const std::vector<int>& counts) {
  std::map<std::string, std::map<std::string, nlohmann::json>> lines;
  for (const Point& point : points) {
    lines[fmt::format("Speed-up of {}, {} scaling", point.timing.stage, point.scaling)][point.timing.phase]
        .push_back({point.threads, point.speedup});
  }
  nlohmann::json charts = nlohmann::json::array();
  for (auto& [title, phases] : lines) {
    nlohmann::json series = nlohmann::json::array();
    series.push_back({{"name", "total"}, {"points", phases.extract("total").mapped()}});
    for (const auto& [phase, line] : phases) series.push_back({{"name", phase}, {"points", line}});
    series.push_back(
        {{"name", "ideal"}, {"guide", true}, {"points", {{1, 1}, {counts.back(), counts.back()}}}});
    charts.push_back({{"title", title}, {"xLabel", "threads"}, {"series", series}});
  }
  return charts;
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
  const std::size_t batch = arguments.whole("--batch", 100'000, 1, 1'000'000'000);
  const std::size_t batches = arguments.whole("--batches", 3, 1, 1000);
  const std::size_t repeats = arguments.whole("--repeats", 2, 1, 100);
  const std::filesystem::path folder = arguments.text("--out", "scaling");
  refuse_to_replace(folder / "scaling.csv", arguments.has("--overwrite"));

  Progress progress(arguments.has("--quiet"));
  const Executor all = make_executor(counts.back()).stoppable(arguments.stop);
  const Workload base = options.inputs.empty() ? generate_workload(all, vertices, options.method.seed)
                                               : read_workload(all, options, progress);
  const Topology topology = discover_topology();
  std::vector<Point> points;
  for (const std::string scaling : {"strong", "weak"}) {
    if (wanted != scaling && wanted != "both") continue;
    for (const int threads : counts) {
      const std::size_t factor = scaling == "weak" ? static_cast<std::size_t>(threads) : 1;
      const Workload workload = copies_of(all, base, factor);
      if (arguments.has("--pin")) pin_team(topology, threads);
      const Executor executor = Executor(threads, topology.tuning).stoppable(arguments.stop);
      for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
        add_points(
            points, scaling, threads,
            time_run(executor, workload, {options.method, batch * factor, batches, folder / ".timed"}));
      }
      progress.say(fmt::format("{} scaling on {} thread{}: done", scaling, threads, threads == 1 ? "" : "s"));
    }
  }

  write_page(folder / "scaling.html", Page::kFigures,
             {{"title", "Scaling"},
              {"introduction",
               "Strong scaling keeps the graph as it is. Weak scaling gives each thread one copy of it and "
               "one batch's worth of "
               "changes. The serial share is the part of the time spent outside parallel loops."},
              {"table", tabulate_points(points, true)},
              {"charts", charts_of(points, counts)}});
  write_file(folder / "scaling.csv", as_csv(tabulate_points(points, false)));
  progress.say(fmt::format("scaling.csv and scaling.html are in {}", folder.string()));
  print(aligned(tabulate_points(points, true)));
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
       {"--pin", "", "Bind threads to cores, and spread memory over the NUMA nodes"},
       {"--out", "FOLDER", "Where the table and the charts go (default: scaling)"},
       {"--overwrite", "", "Replace figures that are already there"},
       {"--quiet", "", "Print only the table and errors"}},
      "shoal bench --vertices 10000000 --scaling strong --pin\nshoal bench graph.txt --threads 1,8,32",
      run_bench};
  using enum OptionGroup;
  add_run_flags(command, {kMethod, kColumns, kFiles});
  std::erase_if(command.flags, [](const Flag& flag) { return flag.name == "--levels"; });
  return command;
}

}  // namespace shoal::cli
