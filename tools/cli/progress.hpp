// Tells the user how a run is going, on standard error: a bar on a terminal, and plain lines elsewhere.
#pragma once

#include <string>
#include <vector>

#include "core/stopwatch.hpp"
#include "run/job.hpp"

namespace shoal::cli {

class Progress {
 public:
  explicit Progress(bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  // The listeners refer to this object.
  ReadListener read_listener();
  JobListener job_listener(const JobOptions& options);

  void say(const std::string& line);

  // Takes the bar off the screen.
  void clear() noexcept;

 private:
  bool is_due();
  void show(const std::string& status);
  void opened(const FileReport& report);
  void stepped(const Run& run, const StepRecord& record);
  void finished(const Run& run, const Ending& ending, const JobOptions& options);

  bool quiet_;
  bool on_terminal_;
  bool bar_shown_ = false;
  Stopwatch since_shown_;
  std::string last_layout_;
  std::vector<std::string> last_notes_;
  std::vector<std::size_t> notes_shown_;
  std::string last_step_;
  std::size_t steps_ = 0;
};

}  // namespace shoal::cli
