// The real back ends inside a host program. ThreadSanitizer has plain threads in their place.
#include <gtest/gtest.h>
#include <sched.h>
#include <tbb/global_control.h>

#include <latch>

#include "parallel/topology.hpp"

namespace shoal::testing {
namespace {

// The number of processors that each thread may run on, while all of them are at work.
std::vector<int> processors_of_threads(const Executor& executor) {
  std::vector<int> counts(static_cast<std::size_t>(executor.threads()));
  std::latch together(executor.threads());
  executor.run(counts.size(), [&](std::size_t /*task*/, int worker) {
    together.arrive_and_wait();
    cpu_set_t allowed;
    sched_getaffinity(0, sizeof(allowed), &allowed);
    counts.at(static_cast<std::size_t>(worker)) = CPU_COUNT(&allowed);
  });
  return counts;
}

TEST(Hosting, MoreThreadsThanCoresAreAllAtWorkAtOnce) {
  const int threads = 3 * discover_topology({}).default_threads + 1;
  for (const RuntimeKind kind : kRuntimeKinds) {
    const std::vector<int> counts = processors_of_threads(make_executor({threads, kind}));
    EXPECT_EQ(counts.size(), static_cast<std::size_t>(threads));
    EXPECT_GT(std::ranges::min(counts), 0);
  }
}

TEST(Hosting, AHostsLimitOnOneTbbStands) {
  constexpr auto kLimit = tbb::global_control::max_allowed_parallelism;
  const tbb::global_control limit(kLimit, 3);
  const Executor executor = make_executor({200});
  EXPECT_EQ(tbb::global_control::active_value(kLimit), 3U);
  EXPECT_EQ(processors_of_threads(executor).size(), 3U);
  ASSERT_EQ(executor.warnings().size(), 1U);
  EXPECT_TRUE(executor.warnings()[0].starts_with("only 3 of 200 threads"));
}

TEST(Hosting, ThreadsFollowTheAffinityAtTheTimeOfTheCall) {
  const Topology machine = discover_topology({});
  cpu_set_t all;
  sched_getaffinity(0, sizeof(all), &all);
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(machine.processors.back(), &one);
  for (const RuntimeKind kind : kRuntimeKinds) {
    const Executor executor = make_executor({3, kind}, machine);
    for (const cpu_set_t* allowed : {&all, &one, &all}) {
      sched_setaffinity(0, sizeof(all), allowed);
      EXPECT_EQ(discover_topology({}).processors.size(), static_cast<std::size_t>(CPU_COUNT(allowed)));
      EXPECT_EQ(processors_of_threads(executor), std::vector(3, CPU_COUNT(allowed))) << name_of(kind);
    }
  }
}

}  // namespace
}  // namespace shoal::testing
