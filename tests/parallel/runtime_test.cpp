#include <gtest/gtest.h>

#include <future>
#include <latch>
#include <numeric>
#include <thread>

#include "parallel/pipeline.hpp"
#include "tests/support/files.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

TEST(Team, RunsEachTaskOnceWhetherItsHelpersSpinOrSleep) {
  const Executor executor(4);
  std::vector<std::size_t> counts(9);
  for (std::size_t loop = 0; loop < 3000; ++loop) {
    if (loop % 300 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(2));
    executor.run(loop % 10, [&](std::size_t task, int) { ++counts[task]; });
  }
  for (std::size_t task = 0; task < counts.size(); ++task) EXPECT_EQ(counts[task], 300 * (9 - task));
}

TEST(Team, WakesEveryHelperAndWaitsForThoseAtWork) {
  const Executor executor(3);
  for (int loop = 0; loop < 3; ++loop) {
    std::latch together(3);
    std::array<int, 3> tasks_of{};
    executor.run(3, [&](std::size_t, int worker) {
      together.arrive_and_wait();
      if (worker > 0) std::this_thread::sleep_for(std::chrono::milliseconds(2));
      ++tasks_of.at(static_cast<std::size_t>(worker));
    });
    EXPECT_EQ(tasks_of, (std::array{1, 1, 1}));
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

TEST(Team, DoesNotWaitForAHelperThatHasNotCome) {
  std::promise<void> may_start;
  const Executor executor(2, {}, [start = may_start.get_future().share()](int) { start.wait(); });
  std::vector<int> workers;
  executor.run(3, [&](std::size_t, int worker) { workers.push_back(worker); });
  may_start.set_value();
  EXPECT_EQ(workers, (std::vector{0, 0, 0}));
}

TEST(Team, RunsALoopWithinALoop) {
  const Executor executor(3);
  std::atomic<std::size_t> total = 0;
  executor.run(20, [&](std::size_t outer, int) {
    executor.run(5, [&](std::size_t inner, int) { total += 5 * outer + inner; });
  });
  EXPECT_EQ(total, 99U * 100 / 2);
}

// The numbers up to 500, squared. Each stage fails at the number given for it.
std::string squares_until_failure(int threads, std::array<int, 3> failing, std::vector<int>& squares) {
  const auto pass = [&](std::size_t stage, int number) {
    if (number == failing.at(stage)) throw InputError(std::to_string(number));
    if (number % 7 == 0) std::this_thread::yield();
    return number;
  };
  int next = 0;
  std::atomic<std::size_t> finished = 0;
  std::string error = error_from([&] {
    run_pipeline(
        Executor(threads),
        [&] { return next < 500 ? std::optional(std::pair(pass(0, next++), 0)) : std::nullopt; },
        [&](std::pair<int, int>& item) { item.second = pass(1, item.first) * item.first; },
        [&](const std::pair<int, int>& item) {
          pass(2, item.first);
          squares.push_back(item.second);
        },
        [&](const std::pair<int, int>& /*item*/) { ++finished; });
  });
  EXPECT_EQ(finished, squares.size());
  return error;
}

TEST(OrderedPipeline, KeepsTheOrderUpToTheFirstFailure) {
  for (const int threads : kThreadCounts) {
    for (const std::array<int, 3> failing :
         {std::array{500, 500, 500}, {41, 42, 43}, {43, 41, 42}, {42, 43, 41}}) {
      std::vector<int> squares;
      const int first = std::ranges::min(failing);
      EXPECT_EQ(squares_until_failure(threads, failing, squares), first < 500 ? "41" : "");
      std::vector<int> expected(static_cast<std::size_t>(first));
      std::iota(expected.begin(), expected.end(), 0);
      for (int& number : expected) number *= number;
      EXPECT_EQ(squares, expected);
    }
  }
}

TEST(OrderedPipeline, ReportsAFailureToFinish) {
  for (const int threads : kThreadCounts) {
    int next = 0;
    const auto produce = [&] { return next < 500 ? std::optional(next++) : std::nullopt; };
    const auto finish = [](int item) {
      if (item == 41) throw InputError("41");
    };
    EXPECT_EQ(error_from([&] {
                run_pipeline(
                    Executor(threads), produce, [](int) {}, [](int) {}, finish);
              }),
              "41");
  }
}

}  // namespace
}  // namespace shoal::testing
