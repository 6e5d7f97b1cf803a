// What the machine offers this process, from hwloc.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "parallel/executor.hpp"

namespace shoal {

struct Topology {
  // The hardware threads that the process may run on, in the order in which to use them: one on each
  // physical core, taking the sockets in turn, and only then the cores' second threads.
  std::vector<unsigned> processors;
  // As many, unless a container's CPU limit allows fewer.
  int usable_threads = 1;
  int numa_nodes = 1;
  Executor::Tuning tuning;
};

// The machine, or the one that `synthetic` describes in hwloc's notation, such as "pack:2 core:8 pu:2".
Topology discover_topology(const std::string& synthetic = "");

// Tuned to this machine. With 0, it has all the threads that the process may use.
Executor make_executor(int threads);

// The CPUs' worth of time that the control groups allow this process, rounded up. `root` is for tests.
std::optional<int> container_cpu_limit(const std::filesystem::path& root = "/");

// Binds the calling thread's team to the first processors, and has it interleave new memory across the
// NUMA nodes, since any thread may read any label. This lasts, so it is for programs and not for libraries.
void pin_team(const Topology& topology, int threads);

}  // namespace shoal
