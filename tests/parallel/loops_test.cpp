#include <gtest/gtest.h>

#include "parallel/intersect.hpp"
#include "parallel/sort.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

TEST(Sort, IsStableOnKeysOfAnySpread) {
  for (const int threads : kThreadCounts) {
    for (const std::size_t size : {0U, 1U, 21U, 700U, 30000U}) {
      for (const int bits : {0, 3, 20, 64}) {
        std::vector<std::pair<std::uint64_t, std::size_t>> expected;
        expected.reserve(size);
        // Most keys are small, so that one bucket gets far more than its share.
        for (std::size_t i = 0; i < size; ++i)
          expected.emplace_back(bits == 0 ? 7 : mix(i) >> (64 - bits) >> (i % 8 == 0 ? 0 : bits / 2), i);
        const auto order = sorted(
            eager(threads), size, [](std::size_t i) { return i; },
            [&](std::size_t i) { return expected[i].first; });
        std::ranges::sort(expected);
        ASSERT_TRUE(
            std::ranges::equal(order, expected, {}, {}, [](const auto& entry) { return entry.second; }))
            << size << " keys of " << bits << " bits";
      }
    }
  }
}

TEST(Loops, KeepTheOrderOfASerialLoop) {
  for (const int threads : kThreadCounts) {
    const Executor executor = eager(threads);
    const auto thirds = select(executor, std::size_t{3000}, [](std::size_t i) { return i % 3 == 0; });
    EXPECT_EQ(thirds, tabulate(executor, std::size_t{1000}, [](std::size_t i) { return 3 * i; }));
    EXPECT_EQ(thirds, collect<std::size_t>(executor, 1000, kMediumGrain, [](Range range, auto& out) {
                for (std::size_t i = range.begin; i < range.end; ++i) out.push_back(3 * i);
              }));
    Array<std::size_t> before(1000);
    EXPECT_EQ(scan(
                  executor, before.size(), [](std::size_t) { return 3U; },
                  [&](std::size_t i, std::size_t at) { before[i] = at; }),
              3000U);
    EXPECT_EQ(before, thirds);
  }
}

TEST(Executor, CarriesAnExceptionOutOfTheTeam) {
  const auto fail_once = [](std::size_t task, int) {
    if (task == 50) throw std::out_of_range("task 50");
  };
  EXPECT_THROW(Executor(4).run(100, fail_once), std::out_of_range);
}

TEST(Executor, StopsWhenAsked) {
  const std::atomic<bool> stop = true;
  EXPECT_THROW(Executor(2).stoppable(&stop).run(10, [](std::size_t, int) {}), Interrupted);
}

TEST(Array, KeepsItsContentsAsItGrowsIntoMappedMemory) {
  Array<std::uint64_t> items;
  for (std::uint64_t i = 0; i < 3'000'000; ++i) items.push_back(i);
  EXPECT_EQ(std::accumulate(items.begin(), items.end(), std::uint64_t{0}), 3'000'000ULL * 2'999'999 / 2);
}

TEST(Intersect, CountsCommonMultiples) {
  const auto multiples = [](std::uint32_t of) {
    return tabulate(Executor(), 6000 / of, [of](std::uint32_t i) { return of * i; });
  };
  EXPECT_EQ(count_common(multiples(2), multiples(3)), 1000U);
  EXPECT_EQ(count_common(multiples(2), multiples(375)), 8U);
  EXPECT_EQ(count_common(multiples(375), multiples(2)), 8U);
}

}  // namespace
}  // namespace shoal::testing
