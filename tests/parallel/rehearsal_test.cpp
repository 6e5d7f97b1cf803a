#include "parallel/rehearsal.hpp"

#include <gtest/gtest.h>

#include "parallel/pipeline.hpp"

namespace shoal::testing {
namespace {

// Only the job moves this clock.
double& now() {
  static double seconds = 0;
  return seconds;
}

WorkAndSpan rehearse(int threads, double barrier, FunctionRef<void(const Executor&)> job) {
  auto runtime = std::make_unique<Rehearsal>(threads, barrier, [] { return now(); });
  Rehearsal& rehearsal = *runtime;
  const Executor executor(std::move(runtime), {});
  job(executor);
  return rehearsal.take();
}

TEST(Rehearsal, CountsSerialTimeTheLongestTaskTheWidthAndTheBarriers) {
  const auto job = [](const Executor& executor) {
    now() += 5;
    executor.run(8, [](std::size_t, int) { now() += 1; });
    executor.run(3, [](std::size_t task, int) { now() += task == 0 ? 10 : 1; });
  };
  const WorkAndSpan four = rehearse(4, 0.25, job);
  EXPECT_EQ(four.work, 25);
  EXPECT_EQ(four.serial, 5);
  EXPECT_EQ(four.loops, 2U);
  EXPECT_EQ(four.projected, 5 + 2 + 10 + 0.5);
  EXPECT_EQ(rehearse(64, 0, job).projected, 5 + 1 + 10);
}

TEST(Rehearsal, NeverGainsMoreThanItsThreadsFromLoopsWithinLoops) {
  const auto job = [](const Executor& executor) {
    executor.run(2, [&](std::size_t, int) { executor.run(4, [](std::size_t, int) { now() += 1; }); });
  };
  EXPECT_EQ(rehearse(4, 0, job).projected, 2);
}

TEST(Rehearsal, HasAPipelineWaitForItsSerialStages) {
  const auto job = [](const Executor& executor) {
    int next = 0;
    run_pipeline(
        executor, [&] { return next < 10 ? std::optional(next++) : std::nullopt; }, [](int) { now() += 7; },
        [](int) { now() += 2; }, [](int) {});
  };
  EXPECT_EQ(rehearse(64, 0, job).projected, 7 + 10 * 2);
}

}  // namespace
}  // namespace shoal::testing
