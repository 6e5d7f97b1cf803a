// Strong and weak scaling: the same run, timed at several thread counts.
#pragma once

#include "analysis/scaling/timed_job.hpp"
#include "io/text/csv.hpp"

namespace shoal {

struct ScalingPlan {
  // "strong" keeps the workload as it is, and "weak" gives each thread a copy.
  std::vector<std::string> kinds;
  // Ascending, from 1.
  std::vector<int> thread_counts;
  Trial trial;
  std::size_t repeats = 1;
  RuntimeKind runtime = RuntimeKind::kTbb;
  bool pins = false;
  const std::atomic<bool>* stop = nullptr;
};

struct ScalingPoint {
  std::string scaling;
  int threads;
  std::size_t edges;
  Timing timing;
  // Against one thread; for weak scaling, in work done a second.
  double speedup = 1;
};

// Both call done(kind, threads) as they go. A job has only strong scaling.
using ScalingListener = std::function<void(const std::string&, int)>;
std::vector<ScalingPoint> measure_scaling(const ScalingPlan& plan, const Workload& base,
                                          const ScalingListener& done);
std::vector<ScalingPoint> measure_scaling(const ScalingPlan& plan, TimedJob& job,
                                          const ScalingListener& done);

Table tabulate_projections(std::span<const Projection> projections);

// What the reader of a projection must know.
inline constexpr std::string_view kProjectionCaveat =
    "This is a projection from work and span, and no measurement. Time outside loops counts in full, each "
    "loop lasts until its last task would end, and each pays the stated barrier. The speed-up is against "
    "one thread's time at work. It leaves out memory bandwidth, "
    "traffic between cores and sockets, locks in the system, starting and ending the process, and the wait "
    "for the disk, which is listed apart. So it is a ceiling.";

// Writes scaling.csv and scaling.html, and projection.csv if there are any. Returns the table of the stages'
// totals.
Table write_scaling(const std::filesystem::path& folder, const std::vector<ScalingPoint>& points,
                    std::span<const Projection> projections = {});

}  // namespace shoal
