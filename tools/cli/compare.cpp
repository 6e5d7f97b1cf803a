#include <fmt/format.h>

#include "analysis/compare/comparison.hpp"
#include "io/text/strings.hpp"
#include "run/options/method_flags.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

// Each method gets those of the parameters that it takes, and each parameter must suit at least one.
std::vector<RunOptions> options_by_method(const Arguments& arguments) {
  const bool tracks = arguments.has("--every") || arguments.has("--changes") || arguments.has("--snapshots");
  const RunOptions common = run_options_from(arguments, tracks);
  const bool has_objective =
      std::ranges::any_of(arguments.values,
                          [](const auto& given) { return parameter_of(given.first) == kObjective; }) ||
      common.method.objective_name() != "modularity";
  std::string everyone;
  for (const AlgorithmEntry& entry : algorithm_table()) {
    if (has_objective ? entry.takes(kObjective) && (tracks || entry.is_static) : entry.is_static != tracks)
      everyone.append(everyone.empty() ? "" : ",").append(entry.name);
  }
  std::vector<RunOptions> all;
  unsigned taken = 0;
  for (const std::string& name : split(arguments.text("--algorithms", everyone), ',')) {
    const AlgorithmEntry& entry = find_algorithm(name);
    taken |= entry.parameters;
    all.emplace_back(common).method = narrowed_to(entry, common.method);
    check_run_options(all.back());
  }
  for (const auto& [flag, values] : arguments.values) {
    if (const std::optional<Parameter> parameter = parameter_of(flag);
        parameter && (taken & *parameter) == 0) {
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

int run_compare(const Arguments& arguments) {
  const std::vector<RunOptions> methods = options_by_method(arguments);
  const std::filesystem::path folder = arguments.text("--out", "comparison");
  refuse_to_replace(folder / "compare.csv", arguments.has("--overwrite"));
  const Executor executor = make_executor(methods[0].machine).stoppable(arguments.stop);
  Progress progress(arguments.has("--quiet"));
  std::vector<MeasuredRun> runs;
  for (const RunOptions& options : methods) {
    runs.push_back(measure_run(executor, options, truths_from(arguments), truth_format_from(arguments),
                               runs.empty() ? progress.read_listener() : ReadListener()));
    progress.say(fmt::format("{}: done", options.method.algorithm));
  }

  const Table summary = write_comparison(folder, methods[0].inputs.at(0).name, runs);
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
    return flag.name == "--algorithm" || flag.name == "--levels" || flag.name == "--nested" ||
           flag.name == "--leaf-size" || flag.name == "--keep-initial" || flag.name == "--accept-late-rows";
  });
  return command;
}

}  // namespace shoal::cli
