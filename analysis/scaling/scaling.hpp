// Strong and weak scaling: the same run, timed at several thread counts.
#pragma once

#include "analysis/scaling/timed_run.hpp"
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

// Calls done(kind, threads) as it goes.
std::vector<ScalingPoint> measure_scaling(const ScalingPlan& plan, const Workload& base,
                                          const std::function<void(const std::string&, int)>& done);

// Writes scaling.csv and scaling.html, and returns the table of the stages' totals.
Table write_scaling(const std::filesystem::path& folder, const std::vector<ScalingPoint>& points);

}  // namespace shoal
