#include "parallel/limits.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <latch>
#include <string>
#include <thread>
#include <vector>

namespace shoal {
namespace {

namespace fs = std::filesystem;

// Version 2 has "quota period" in one file, and version 1 a file for each. No limit is "max" or -1.
std::optional<double> cpu_limit_in(const fs::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return std::min(std::ceil(quota / period), 1e6);
}

// No limit is "max" in version 2, and nearly 2^63 in version 1.
std::optional<double> memory_limit_in(const fs::path& group) {
  double bytes = 0;
  if (!(std::ifstream(group / "memory.max") >> bytes))
    std::ifstream(group / "memory.limit_in_bytes") >> bytes;
  return bytes > 0 && bytes < 0x1p62 ? std::optional(bytes) : std::nullopt;
}

// Over the process's own group and all above it. A line of its list is "number:controllers:path".
std::optional<double> tightest_limit(const fs::path& root, const std::string& controller,
                                     std::optional<double> (*limit_in)(const fs::path&)) {
  std::optional<double> tightest;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = "," + line.substr(first, second - first) + ",";
    const bool unified = controllers == ",,";
    if (!unified && controllers.find("," + controller + ",") == std::string::npos) continue;
    const fs::path mount = root / "sys/fs/cgroup" / (unified ? "" : controller);
    for (fs::path group = fs::path(line.substr(second + 1)).relative_path();; group = group.parent_path()) {
      if (const std::optional<double> limit = limit_in(mount / group))
        tightest = std::min(*limit, tightest.value_or(*limit));
      if (group.empty()) break;
    }
  }
  return tightest;
}

std::size_t bytes_in(std::size_t pages) { return pages * static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

}  // namespace

std::optional<int> container_cpu_limit(const fs::path& root) {
  return tightest_limit(root, "cpu", cpu_limit_in);
}

std::optional<std::size_t> container_memory_limit(const fs::path& root) {
  return tightest_limit(root, "memory", memory_limit_in);
}

std::size_t usable_memory() {
  rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min<std::size_t>({bytes_in(static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES))),
                                address_space.rlim_cur, container_memory_limit().value_or(SIZE_MAX)});
}

int threads_in_address_space() {
  constexpr rlim_t kHeapAndStack = rlim_t{72} << 20;
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0) return kMostThreads;
  return static_cast<int>(std::clamp<rlim_t>(limit.rlim_cur / 2 / kHeapAndStack, 2, kMostThreads));
}

int try_threads(int count, FunctionRef<void(int)> visit) {
  std::latch all_tried(1);
  std::vector<std::jthread> threads;
  threads.reserve(static_cast<std::size_t>(count));
  try {
    for (int number = 1; number <= count; ++number) {
      threads.emplace_back([&, number] {
        visit(number);
        all_tried.wait();
      });
    }
  } catch (const std::exception&) {
    count = static_cast<int>(threads.size());
  }
  all_tried.count_down();
  return count;
}

std::size_t held_memory() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::size_t from_files = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> from_files;
  return bytes_in(resident - std::min(resident, from_files));
}

}  // namespace shoal
