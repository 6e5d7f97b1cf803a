#include <gtest/gtest.h>

#include <latch>
#include <numeric>
#include <thread>

#include "parallel/pipeline.hpp"
#include "tests/support/files.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

class Runtimes : public ::testing::TestWithParam<RuntimeKind> {
 protected:
  static Executor on(int threads) { return {threads, {}, GetParam()}; }
};

INSTANTIATE_TEST_SUITE_P(Both, Runtimes, ::testing::ValuesIn(kRuntimeKinds),
                         [](const auto& one) { return std::string(name_of(one.param)); });

TEST_P(Runtimes, RunEachTaskOnceWhetherTheirThreadsSpinOrSleep) {
  const Executor executor = on(4);
  std::vector<std::size_t> counts(9);
  for (std::size_t loop = 0; loop < 300; ++loop) {
    if (loop % 30 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(2));
    executor.run(loop % 10, [&](std::size_t task, int) { ++counts[task]; });
  }
  for (std::size_t task = 0; task < counts.size(); ++task) EXPECT_EQ(counts[task], 30 * (9 - task));
}

TEST_P(Runtimes, BringEveryThreadAndWaitForThoseAtWork) {
  const Executor executor = on(3);
  for (int loop = 0; loop < 3; ++loop) {
    std::latch together(3);
    std::array<int, 3> tasks_of{};
    executor.run(3, [&](std::size_t, int worker) {
      together.arrive_and_wait();
      if (worker > 0) std::this_thread::sleep_for(std::chrono::milliseconds(2));
      ++tasks_of.at(static_cast<std::size_t>(worker));
    });
    EXPECT_EQ(tasks_of, (std::array{1, 1, 1}));
  }
}

TEST_P(Runtimes, RunALoopWithinALoop) {
  const Executor executor = on(3);
  std::atomic<std::size_t> total = 0;
  executor.run(20, [&](std::size_t outer, int) {
    executor.run(5, [&](std::size_t inner, int) { total += 5 * outer + inner; });
  });
  EXPECT_EQ(total, 99U * 100 / 2);
}

TEST_P(Runtimes, ReportTheFailureOfTheEarliestTask) {
  const auto fail = [](std::size_t task, int) {
    if (task == 3) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    if (task >= 3) throw InputError(std::to_string(task));
  };
  EXPECT_EQ(error_from([&] { on(3).run(50, fail); }), "3");
}

// The numbers up to 500, squared. Each stage fails at the number given for it.
std::string squares_until_failure(const Executor& executor, std::array<int, 3> failing,
                                  std::vector<int>& squares) {
  const auto pass = [&](std::size_t stage, int number) {
    if (number == failing.at(stage)) throw InputError(std::to_string(number));
    if (number % 7 == 0) std::this_thread::yield();
    return number;
  };
  int next = 0;
  std::atomic<std::size_t> finished = 0;
  std::string error = error_from([&] {
    run_pipeline(
        executor, [&] { return next < 500 ? std::optional(std::pair(pass(0, next++), 0)) : std::nullopt; },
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

TEST_P(Runtimes, KeepAPipelineInOrderUpToTheFirstFailure) {
  for (const int threads : kThreadCounts) {
    for (const std::array<int, 3> failing :
         {std::array{500, 500, 500}, {41, 42, 43}, {43, 41, 42}, {42, 43, 41}}) {
      std::vector<int> squares;
      const int first = std::ranges::min(failing);
      EXPECT_EQ(squares_until_failure(on(threads), failing, squares), first < 500 ? "41" : "");
      std::vector<int> expected(static_cast<std::size_t>(first));
      std::iota(expected.begin(), expected.end(), 0);
      for (int& number : expected) number *= number;
      EXPECT_EQ(squares, expected);
    }
  }
}

TEST_P(Runtimes, ReportAPipelinesFailureToFinish) {
  for (const int threads : kThreadCounts) {
    int next = 0;
    const auto produce = [&] { return next < 500 ? std::optional(next++) : std::nullopt; };
    const auto finish = [](int item) {
      if (item == 41) throw InputError("41");
    };
    EXPECT_EQ(error_from([&] {
                run_pipeline(
                    on(threads), produce, [](int) {}, [](int) {}, finish);
              }),
              "41");
  }
}

}  // namespace
}  // namespace shoal::testing
