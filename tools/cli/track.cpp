// `shoal track` and `shoal detect`, which is a run of one step.
#include <fmt/format.h>

#include "analysis/questions/questions.hpp"
#include "analysis/report/report.hpp"
#include "io/bytes/paths.hpp"
#include "shoal/errors.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/heap.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

int run(const Arguments& arguments, bool tracks) {
  JobOptions options{run_options_from(arguments, tracks), arguments.text("--out", "results"),
                     arguments.has("--overwrite"), arguments.text("--state")};
  options.stop = arguments.stop;
  if (options.out.empty() || (arguments.has("--state") && options.state.empty()))
    throw OptionError("--out and --state need a path");
  if (arguments.has("--save-every")) {
    const Period period = Period::parse(arguments.text("--save-every"), "--save-every");
    if (options.state.empty() || period.is_rows())
      throw OptionError("--save-every needs --state and a time, such as 5min");
    options.save_every_seconds = period.typical_micros() / kSecond;
  }

  options.run.machine.pins = arguments.has("--pin");
  const Executor executor = make_executor(options.run.machine);
  keep_freed_pages(executor.threads());
  Progress progress(arguments.has("--quiet"));
  const std::filesystem::path page = options.out / "report.html";
  const bool had_report = is_there(page);
  Question what_changed;
  JobListener listener = progress.job_listener(options);
  listener.stepped = [&, tell = listener.stepped](const Run& running, const StepRecord& record) {
    if (!what_changed.since) what_changed.since = std::to_string(record.index);
    tell(running, record);
  };
  if (do_job(executor, options, listener).stopped) {
    throw Error(fmt::format("stopped on request, and saved to {}; the same command carries on from there",
                            options.state.string()));
  }
  if (arguments.has("--report")) {
    write_report(executor, options.out, page);
    progress.say(fmt::format("the report is {}", page.string()));
  } else if (had_report) {
    progress.say(fmt::format(
        "{} {}; --report, or `shoal report`, writes a new one", page.string(),
        is_there(page) ? "is still that of an earlier run" : "has gone with the results that it was about"));
  }
  if (arguments.has("--show")) print("\n" + answer(executor, options.out, what_changed).text);
  return 0;
}

void add_result_flags(Command& command) {
  command.flags.push_back({"--out", "FOLDER", "Where the results go (default: results)"});
  command.flags.push_back({"--overwrite", "", "Replace results that are already there"});
  command.flags.push_back(
      {"--initial", "FILE", "A partition to start from, as `vertex label` rows; it may be partial"});
  command.flags.push_back(
      {"--fixed", "FILE", "Vertices that stay in the communities given, as `vertex label` rows"});
  command.flags.push_back({"--report", "", "Also write report.html"});
  command.flags.push_back({"--show", "", "At the end, print what `shoal show` says of this run"});
  command.flags.push_back({"--pin", "", "Bind each thread to a core"});
  command.flags.push_back({"--quiet", "", "Print errors only"});
}

}  // namespace

Command track_command() {
  Command command{"track",
                  "Follow the communities of a changing network",
                  "FILE",
                  "Logs with times, a base graph, or snapshots; - is standard input",
                  {},
                  "shoal track calls.csv --every 1d --window 30d --out results\n"
                  "shoal track base.txt --changes changes.txt --out results\n"
                  "shoal track --snapshots day*.txt --out results\n"
                  "shoal track tonight.csv --every 1d --state calls.shoal --out results",
                  [](const Arguments& arguments) { return run(arguments, true); }};
  add_mode_flags(command);
  add_result_flags(command);
  command.flags.push_back({"--state", "FILE", "Carry on from this file if it exists, and save to it"});
  command.flags.push_back({"--save-every", "PERIOD", "How often a long run saves its state (default 10min)"});
  using enum OptionGroup;
  add_run_flags(command, {kMethod, kTime, kColumns, kFiles, kFilter, kMachine});
  return command;
}

Command detect_command() {
  Command command{"detect",
                  "Find the communities of one graph",
                  "FILE",
                  "The graph; several files make one; - is standard input",
                  {},
                  "shoal detect graph.txt --out results\n"
                  "shoal detect calls.csv --weight duration --resolution 2 --levels --out results",
                  [](const Arguments& arguments) { return run(arguments, false); }};
  add_result_flags(command);
  using enum OptionGroup;
  add_run_flags(command, {kMethod, kColumns, kFiles, kFilter, kMachine});
  return command;
}

}  // namespace shoal::cli
