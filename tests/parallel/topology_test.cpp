#include "parallel/topology.hpp"

#include <gtest/gtest.h>

#include "parallel/limits.hpp"
#include "tests/support/files.hpp"

namespace shoal::testing {
namespace {

TEST(Topology, TakesPhysicalCoresFirstAndSocketsInTurn) {
  const Topology two = discover_topology({}, "pack:2 [numa] l2:2(size=1048576) core:1 pu:2");
  EXPECT_EQ(two.processors, (std::vector<unsigned>{0, 4, 2, 6, 1, 5, 3, 7}));
  EXPECT_EQ(two.numa_nodes, 2);
  EXPECT_EQ(two.tuning.cache_bytes, 1048576U);

  const Topology four = discover_topology({}, "pack:4 [numa] core:16 pu:2");
  EXPECT_EQ(four.default_threads, 128);
  EXPECT_EQ(four.numa_nodes, 4);
  for (unsigned i = 0; i < 64; ++i) EXPECT_EQ(four.processors[i], i % 4 * 32 + i / 4 * 2);
}

TEST(Topology, ObeysTheThreadSettings) {
  const std::string machine = "pack:2 core:2 pu:2";
  ThreadSettings settings{.places = {{0, 1}, {2, 3}, {6}}};
  EXPECT_EQ(discover_topology(settings, machine).processors, (std::vector<unsigned>{0, 6, 2, 1, 3}));
  EXPECT_EQ(discover_topology(settings, machine).default_threads, 5);
  EXPECT_EQ(make_executor({0}, discover_topology({.threads = 3}, machine)).threads(), 3);
  EXPECT_EQ(make_executor({7}, discover_topology({.threads = 3}, machine)).threads(), 7);
  EXPECT_EQ(make_executor({7}, discover_topology({.most_threads = 4}, machine)).threads(), 4);
}

// Close takes neighbouring places, spread leaves even gaps, and both share places once they run out.
TEST(ThreadSettings, PlaceWorkersAsOpenMpDoes) {
  const auto places_of = [](ThreadSettings::Policy policy, int threads) {
    const ThreadSettings settings{.places = {{0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}}, .policy = policy};
    std::string places;
    for (int worker = 0; worker < threads; ++worker)
      places += std::to_string(settings.place_of(worker, threads)[0]);
    return places;
  };
  EXPECT_EQ(places_of(ThreadSettings::Policy::kClose, 4), "0123");
  EXPECT_EQ(places_of(ThreadSettings::Policy::kSpread, 4), "0246");
  EXPECT_EQ(places_of(ThreadSettings::Policy::kClose, 16), "0011223344556677");
  EXPECT_EQ(places_of(ThreadSettings::Policy::kPrimary, 4), "0000");
}

TEST(Limits, AreTheTightestOfTheContainer) {
  const Scratch root;
  const auto put = [&](const std::string& path, std::string_view text) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  };
  put("proc/self/cgroup", "0::/jobs/tonight\n");
  put("sys/fs/cgroup/jobs/tonight/cpu.max", "max 100000\n");
  EXPECT_EQ(container_cpu_limit(root / ""), std::nullopt);
  put("sys/fs/cgroup/jobs/cpu.max", "250000 100000\n");
  EXPECT_EQ(container_cpu_limit(root / ""), 3);
  put("sys/fs/cgroup/jobs/tonight/memory.max", "max\n");
  EXPECT_EQ(container_memory_limit(root / ""), std::nullopt);
  put("sys/fs/cgroup/jobs/memory.max", "2000000\n");
  put("sys/fs/cgroup/memory.max", "3000000\n");
  EXPECT_EQ(container_memory_limit(root / ""), 2000000U);

  put("proc/self/cgroup", "4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  EXPECT_EQ(container_memory_limit(root / ""), std::nullopt);
  put("sys/fs/cgroup/memory/docker/abc/memory.limit_in_bytes", "4096000\n");
  EXPECT_EQ(container_memory_limit(root / ""), 4096000U);
  put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "800000\n");
  put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(container_cpu_limit(root / ""), 8);
}

}  // namespace
}  // namespace shoal::testing
