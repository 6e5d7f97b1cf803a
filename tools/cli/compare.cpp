#include <fmt/core.h>

#include "core/algorithms/registry.hpp"
#include "io/report/page.hpp"
#include "io/study/comparison.hpp"
#include "io/text/strings.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

struct Measure {
  std::string_view column;
  std::string_view title;
  std::optional<double> Measures::*field;
  int decimals;
};

constexpr std::array kMeasures{
    Measure{"update_seconds", "Seconds a step", &Measures::seconds, 6},
    Measure{"modularity", "Modularity", &Measures::modularity, 6},
    Measure{"nmi", "NMI with the truth", &Measures::nmi, 6},
    Measure{"ari", "Adjusted Rand index with the truth", &Measures::ari, 6},
    Measure{"stability", "Agreement with the step before", &Measures::stability, 6},
    Measure{"communities", "Communities", &Measures::communities, 1},
};

std::string cell(std::optional<double> value, int decimals) {
  return value ? fmt::format("{:.{}f}", *value, decimals) : "";
}

// Each method gets those of the parameters that it takes, and each parameter must suit at least one.
std::vector<RunOptions> options_by_method(const Arguments& arguments) {
  const bool tracks = arguments.has("--every") || arguments.has("--changes") || arguments.has("--snapshots");
  const RunOptions common = run_options_from(arguments, tracks);
  std::string everyone;
  for (const AlgorithmEntry& entry : algorithm_table()) {
    if (entry.is_static != tracks) everyone.append(everyone.empty() ? "" : ",").append(entry.name);
  }
  std::vector<RunOptions> all;
  std::vector<const AlgorithmEntry*> entries;
  for (const std::string& name : split(arguments.text("--algorithms", everyone), ',')) {
    const AlgorithmEntry& entry = *entries.emplace_back(&check_options({.algorithm = name}));
    RunOptions& options = all.emplace_back(common);
    options.method.algorithm = name;
    for (const Parameter& parameter : parameter_table()) {
      if (!entry.takes(parameter.flag)) (options.method.*parameter.field).reset();
    }
    if (!entry.takes("--effort")) options.method.effort.reset();
    check_run_options(options);
  }
  for (const auto& [flag, values] : arguments.values) {
    const auto takes_it = [&name = flag](const AlgorithmEntry& entry) { return entry.takes(name); };
    if (std::ranges::any_of(algorithm_table(), takes_it) &&
        std::ranges::none_of(entries, takes_it, [](const auto* entry) { return *entry; })) {
      throw OptionError(fmt::format("{} applies to none of the chosen algorithms", flag));
    }
  }
  for (const std::vector<Input>* inputs : {&common.inputs, &common.changes}) {
    if (std::ranges::count(*inputs, "-", &Input::name) > 0)
      throw OptionError("each method reads the input, so it cannot be standard input");
  }
  return all;
}

std::vector<Input> truths_from(const Arguments& arguments) {
  std::vector<std::string> paths;
  for (const std::string& path : arguments.texts("--truth")) {
    std::error_code not_a_folder;
    for (const auto& entry : std::filesystem::directory_iterator(path, not_a_folder))
      paths.push_back(entry.path());
    if (not_a_folder) paths.push_back(path);
  }
  std::ranges::sort(paths, natural_less);
  return inputs_from(paths);
}

// The first step is a static detection for every method, so its time stands apart.
Table summarise(const std::vector<MeasuredRun>& runs) {
  Table table{{"algorithm", "first_seconds"}};
  for (const Measure& measure : kMeasures) table[0].emplace_back(measure.column);
  table[0].emplace_back("last_modularity");
  for (const MeasuredRun& run : runs) {
    table.push_back({run.algorithm, cell(run.steps[0].seconds, 6)});
    for (const Measure& measure : kMeasures) {
      table.back().push_back(
          cell(run.mean(measure.field, measure.field == &Measures::seconds ? 1 : 0), measure.decimals));
    }
    table.back().push_back(cell(run.steps.back().modularity, 6));
  }
  return table;
}

Table list_steps(const std::vector<MeasuredRun>& runs) {
  Table table{{"algorithm", "step"}};
  for (const Measure& measure : kMeasures) table[0].emplace_back(measure.column);
  for (const MeasuredRun& run : runs) {
    for (std::size_t step = 0; step < run.steps.size(); ++step) {
      table.push_back({run.algorithm, std::to_string(step)});
      for (const Measure& measure : kMeasures)
        table.back().push_back(cell(run.steps[step].*measure.field, measure.decimals));
    }
  }
  return table;
}

nlohmann::json chart(const std::vector<MeasuredRun>& runs, const Measure& measure) {
  nlohmann::json series = nlohmann::json::array();
  for (const MeasuredRun& run : runs) {
    nlohmann::json points = nlohmann::json::array();
    for (std::size_t step = 0; step < run.steps.size(); step += run.steps.size() / 1000 + 1) {
      if (const std::optional<double> value = run.steps[step].*measure.field)
        points.push_back({step, *value});
    }
    series.push_back({{"name", run.algorithm}, {"points", points}});
  }
  const bool is_wide = measure.field == &Measures::seconds || measure.field == &Measures::communities;
  return {{"title", measure.title}, {"xLabel", "step"}, {"log", is_wide}, {"series", series}};
}

int run_compare(const Arguments& arguments) {
  const std::vector<RunOptions> methods = options_by_method(arguments);
  const std::filesystem::path folder = arguments.text("--out", "comparison");
  refuse_to_replace(folder / "compare.csv", arguments.has("--overwrite"));
  const Executor executor = make_executor(methods[0].threads).stoppable(arguments.stop);
  Progress progress(arguments.has("--quiet"));
  std::vector<MeasuredRun> runs;
  for (const RunOptions& options : methods) {
    runs.push_back(measure_run(executor, options, truths_from(arguments), truth_format_from(arguments),
                               runs.empty() ? progress.read_listener() : ReadListener()));
    progress.say(fmt::format("{}: done", options.method.algorithm));
  }

  const Table summary = summarise(runs);
  nlohmann::json charts = nlohmann::json::array();
  for (const Measure& measure : kMeasures) charts.push_back(chart(runs, measure));
  write_page(folder / "compare.html", Page::kFigures,
             {{"title", "Methods compared"},
              {"introduction",
               fmt::format("On {}. The table has means over {} steps; update_seconds leaves out the first. "
                           "Where communities "
                           "overlap, modularity is EQ, and NMI and stability are the overlapping NMI.",
                           methods[0].inputs.at(0).name, runs[0].steps.size())},
              {"table", summary},
              {"charts", charts}});
  write_file(folder / "compare_steps.csv", as_csv(list_steps(runs)));
  write_file(folder / "compare.csv", as_csv(summary));
  progress.say(fmt::format("compare.csv, compare_steps.csv and compare.html are in {}", folder.string()));
  print(aligned(summary));
  return 0;
}

}  // namespace

Command compare_command() {
  Command command{"compare",
                  "Run several methods on one input, side by side",
                  "FILE",
                  "As for track, or for detect",
                  {{"--algorithms", "NAMES",
                    "Separated by commas; default: every dynamic method, or for one graph every static one"},
                   {"--truth", "FILE", "One file for all steps, or one for each, or a folder of those",
                    "Options", Flag::kList},
                   truth_format_flag(),
                   {"--out", "FOLDER", "Where the tables and charts go (default: comparison)"},
                   {"--overwrite", "", "Replace a comparison that is already there"},
                   {"--quiet", "", "Print only the table and errors"}},
                  "shoal compare calls.csv --every 1d --algorithms shoal,dynamo,leiden\n"
                  "shoal compare --snapshots lfr/edges/* --truth lfr/truth --out comparison",
                  run_compare};
  add_mode_flags(command);
  using enum OptionGroup;
  add_run_flags(command, {kMethod, kTime, kColumns, kFiles, kFilter, kMachine});
  std::erase_if(command.flags, [](const Flag& flag) {
    return flag.name == "--algorithm" || flag.name == "--levels" || flag.name == "--accept-late-rows";
  });
  return command;
}

}  // namespace shoal::cli
