// What the machine offers this process, from hwloc, and executors that suit it.
#pragma once

#include <string>
#include <vector>

#include "parallel/executor.hpp"
#include "parallel/limits.hpp"
#include "parallel/thread_settings.hpp"

struct hwloc_topology;

namespace shoal {

struct Topology {
  // The hardware threads that the calling thread may run on, in the order in which to use them: one on each
  // physical core, taking the sockets in turn, and only then the cores' second threads.
  std::vector<unsigned> processors;
  // As many as the settings say. Or else one for each of those, unless a container allows fewer.
  int default_threads = 1;
  int numa_nodes = 1;
  Executor::Tuning tuning;
  ThreadSettings settings;
  // Null unless it is this machine, and hwloc knows it.
  std::shared_ptr<hwloc_topology> machine;
};

// The machine, or the one that `synthetic` describes in hwloc's notation, such as "pack:2 core:8 pu:2".
Topology discover_topology(const ThreadSettings& settings = read_thread_settings(),
                           const std::string& synthetic = "");

struct ThreadRequest {
  // 0 for the topology's default.
  int threads = 0;
  RuntimeKind runtime = RuntimeKind::kTbb;
  // Binds each thread to one of the first processors. That includes the caller, for good, so it is for
  // programs and not for libraries. Otherwise threads go to the places of the settings, or where the caller
  // may run.
  bool pins = false;
};

// Its warnings() say what could not be had.
Executor make_executor(const ThreadRequest& request = {}, const Topology& topology = discover_topology());

}  // namespace shoal
