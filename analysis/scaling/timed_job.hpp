// Timing a job of `shoal track` from its files to its results, and projecting it to more cores. A night is
// run on a copy of its state and results, which stay as they are.
#pragma once

#include "analysis/scaling/timed_run.hpp"
#include "parallel/rehearsal.hpp"
#include "run/job.hpp"

namespace shoal {

// Starting a loop and waiting for its last thread. This is assumed, and not measured.
inline constexpr double kUsualBarrierSeconds = 10e-6;

struct Projection {
  std::string job;
  int cores;
  double barrier_seconds;
  WorkAndSpan span;
  // On one thread: at work, and waiting, mostly for the disk.
  double busy_seconds;
  double waiting_seconds;

  // Work that only many threads have is no gain, and neither is a slow moment of the machine.
  double one_thread_seconds() const { return std::min(busy_seconds, span.work); }
  double speedup() const { return one_thread_seconds() / span.projected; }
};

class TimedJob {
 public:
  // `saved` has the user's state and results, or none. `scratch` is a folder that is this object's to empty.
  TimedJob(JobOptions saved, std::filesystem::path scratch);
  TimedJob(const TimedJob&) = delete;
  TimedJob& operator=(const TimedJob&) = delete;
  ~TimedJob();

  // "night" with a state, and otherwise "run".
  const char* name() const { return job_.state.empty() ? "run" : "night"; }

  TimedRun time(const Executor& executor);

  // For each number of cores, the best of that many tries.
  std::vector<Projection> project(std::span<const int> cores, double barrier_seconds, Executor::Tuning tuning,
                                  std::size_t repeats);

 private:
  void run_job(const Executor& executor, const JobListener& listener) const;
  void take_back() const;

  std::string users_state_;
  JobOptions job_;
  std::filesystem::path scratch_;
  // Of the runs on one thread, the least.
  double busy_seconds_ = HUGE_VAL;
  double waiting_seconds_ = HUGE_VAL;
};

// Where the last run with this state wrote its results, or empty if that is not known.
std::filesystem::path last_results_of(const std::filesystem::path& state);

}  // namespace shoal
