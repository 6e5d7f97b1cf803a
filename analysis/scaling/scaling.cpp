#include "analysis/scaling/scaling.hpp"

namespace shoal {
namespace {

// The fastest time of each phase, which is the one that noise has touched least.
void add_points(std::vector<ScalingPoint>& points, const std::string& scaling, int threads,
                const TimedRun& run) {
  for (const Timing& timing : run.timings) {
    const auto at = [&](int count) {
      return std::ranges::find_if(points, [&](const ScalingPoint& point) {
        return point.scaling == scaling && point.threads == count && point.timing.stage == timing.stage &&
               point.timing.phase == timing.phase;
      });
    };
    if (at(threads) == points.end()) points.push_back({scaling, threads, run.edges, timing});
    ScalingPoint& point = *at(threads);
    if (timing.times.seconds < point.timing.times.seconds) point.timing = timing;
    if (at(1) != points.end())
      point.speedup =
          at(1)->timing.times.seconds / point.timing.times.seconds * (scaling == "weak" ? threads : 1);
  }
}

// Calls measure(executor, kind, threads) for each of those in the plan.
void for_each_executor(const ScalingPlan& plan, const ScalingListener& done,
                       FunctionRef<void(const Executor&, const std::string&, int)> measure) {
  const Topology topology = discover_topology();
  for (const std::string& scaling : plan.kinds) {
    for (const int threads : plan.thread_counts) {
      const Executor executor = make_executor({threads, plan.runtime, plan.pins}, topology);
      executor.host([&] { measure(executor, scaling, threads); });
      // A figure for threads that were not there, or not bound, would mislead.
      if (!executor.warnings().empty()) throw Error(executor.warnings().front());
      done(scaling, threads);
    }
  }
}

}  // namespace

std::vector<ScalingPoint> measure_scaling(const ScalingPlan& plan, const Workload& base,
                                          const ScalingListener& done) {
  std::vector<ScalingPoint> points;
  for_each_executor(plan, done, [&](const Executor& all, const std::string& scaling, int threads) {
    const std::size_t factor = scaling == "weak" ? static_cast<std::size_t>(threads) : 1;
    Trial trial = plan.trial;
    trial.batch_size *= factor;
    const Executor executor = all.stoppable(plan.stop);
    const Workload workload = copies_of(executor, base, factor);
    for (std::size_t repeat = 0; repeat < plan.repeats; ++repeat)
      add_points(points, scaling, threads, time_run(executor, workload, trial));
  });
  return points;
}

std::vector<ScalingPoint> measure_scaling(const ScalingPlan& plan, TimedJob& job,
                                          const ScalingListener& done) {
  std::vector<ScalingPoint> points;
  for_each_executor(plan, done, [&](const Executor& executor, const std::string& scaling, int threads) {
    for (std::size_t repeat = 0; repeat < plan.repeats; ++repeat)
      add_points(points, scaling, threads, job.time(executor));
  });
  return points;
}

}  // namespace shoal
