#include "tools/cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

#include "io/text/strings.hpp"

namespace shoal::cli {
namespace {

constexpr std::size_t kBarWidth = 20;
// A community of this many is no group of people who know each other.
constexpr std::size_t kCrowd = 1000;

// A closed terminal must not end a night's run, so failures are ignored.
void emit(const std::string& text) { (void)std::fputs(text.c_str(), stderr); }

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

std::string advice_on(const Run& run) {
  const MethodOptions& method = run.options().method;
  if (method.objective == "cpm" && !method.resolution)
    return "with --objective cpm, a community must be denser than --resolution, which was 1; try 0.1 or 0.01";
  const bool is_plain = find_algorithm(method.algorithm).takes(kObjective) &&
                        make_objective(method) == nullptr && !method.is_nested;
  const std::size_t largest = run.engine().by_slot().largest_community();
  if (!is_plain || largest < kCrowd) return "";
  return fmt::format(
      "the largest community has {} vertices; --circles finds small groups, such as families and teams",
      with_commas(largest));
}

}  // namespace

Progress::Progress(bool quiet) : quiet_(quiet), on_terminal_(isatty(STDERR_FILENO) != 0) {}

ReadListener Progress::read_listener() {
  return {[this](const FileReport& report) { opened(report); },
          [this](std::size_t rows) {
            if (steps_ == 0 && is_due()) show(fmt::format("read {} rows", with_commas(rows)));
          }};
}

JobListener Progress::job_listener(const JobOptions& options) {
  return {read_listener(), [this](const Run& run, const StepRecord& record) { stepped(run, record); },
          [this, &options](const Run& run, const Ending& ending) { finished(run, ending, options); }};
}

void Progress::say(const std::string& line) {
  clear();
  if (!quiet_) emit(line + '\n');
}

bool Progress::is_due() {
  if (since_shown_.seconds() < (on_terminal_ ? 0.1 : 2.0)) return false;
  since_shown_ = {};
  return true;
}

void Progress::show(const std::string& status) {
  if (!on_terminal_ || quiet_) return say(status);
  emit("\r\033[K" + status.substr(0, terminal_width() - 1));
  bar_shown_ = true;
}

void Progress::clear() noexcept {
  if (std::exchange(bar_shown_, false)) (void)std::fputs("\r\033[K", stderr);
}

void Progress::opened(const FileReport& report) {
  notes_shown_.push_back(report.notes.size());
  const std::string layout = report.describe();
  // A long series of like files gets one line.
  if (std::exchange(last_layout_, layout) != layout) say(fmt::format("{}: {}", report.name, layout));
  if (std::exchange(last_notes_, report.notes) == report.notes) return;
  for (const std::string& note : report.notes) say(fmt::format("{}: {}", report.name, note));
}

void Progress::stepped(const Run& run, const StepRecord& record) {
  const Step& step = record.step;
  const MethodOptions& method = run.options().method;
  last_step_ = fmt::format("{}, {}, {}, modularity {:.4f}", counted(step.vertices, "vertex", "vertices"),
                           counted(step.edges, "edge", "edges"),
                           method.is_nested ? counted(step.communities, "leaf", "leaves")
                                            : counted(step.communities, "community", "communities"),
                           step.modularity);
  if (step.of_top) {
    last_step_ += fmt::format(", {} of the top level {:.4f}",
                              method.objective_name() == "modularity" ? "that" : "quality", step.quality);
  } else if (method.circles || method.objective_name() != "modularity") {
    last_step_ += fmt::format(", quality {:.4f}", step.quality);
  }
  ++steps_;
  if (!run.options().tracks || (steps_ > 1 && !is_due())) return;
  const std::size_t left = run.steps_left();
  const std::size_t filled = kBarWidth * steps_ / (steps_ + left);
  const std::string bar =
      on_terminal_ ? fmt::format("[{:#<{}}{:.<{}}] ", "", filled, "", kBarWidth - filled) : "";
  show(fmt::format("{}step {} of {}: {}", bar, record.index, record.index + left, last_step_));
}

void Progress::finished(const Run& run, const Ending& ending, const JobOptions& options) {
  const std::vector<FileReport>& reports = run.reader().reports();
  for (std::size_t file = 0; file < reports.size(); ++file) {
    for (std::size_t i = notes_shown_[file]; i < reports[file].notes.size(); ++i)
      say(fmt::format("{}: {}", reports[file].name, reports[file].notes[i]));
  }
  for (const std::string& remark : remarks_on(run)) say(remark);
  for (const std::string& warning : ending.warnings) say("warning: " + warning);
  say(fmt::format(
      "{}{} in {:.2f} s on {}, peak memory {} MB", counted(run.reader().counts().used, "row", "rows"),
      run.options().tracks ? " and " + counted(steps_, "step", "steps") : "", ending.total_seconds,
      counted(static_cast<std::size_t>(run.engine().executor().threads()), "thread", "threads"),
      with_commas(peak_memory_bytes() / 1000000)));
  if (steps_ > 0) say(fmt::format("{}{}", run.options().tracks ? "at the end: " : "", last_step_));
  if (const std::string advice = advice_on(run); steps_ > 0 && !advice.empty()) say(advice);
  if (!ending.older_state.empty())
    say(fmt::format("the state now has a newer format; the old file is kept as {}",
                    ending.older_state.string()));
  if (ending.provisional)
    say("the last step is provisional: the next run does it again if it has more rows for it");
  say(fmt::format("results are in {}", options.out.string()));
}

}  // namespace shoal::cli
