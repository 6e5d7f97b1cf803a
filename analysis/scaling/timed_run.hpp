// Timing a run by phase, for `shoal bench`.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/graph/build.hpp"
#include "run/options/run_options.hpp"

namespace shoal {

struct Workload {
  Vertex vertices = 0;
  EdgeList list;
};

// A call network with about four edges a vertex.
Workload generate_workload(const Executor& executor, Vertex vertices, std::uint64_t seed);

// From the inputs of `options`.
Workload read_workload(const Executor& executor, const RunOptions& options, const ReadListener& listener);

// Side by side, with no edge between them.
Workload copies_of(const Executor& executor, const Workload& workload, std::size_t count);

struct Timing {
  std::string stage;  // read, build, detect, write, prepare or update; or night or run
  std::string phase;  // "total" for the whole stage
  Meter::Times times;
};

struct TimedRun {
  std::size_t edges = 0;
  std::vector<Timing> timings;

  void add_stage(const std::string& stage, const Meter::Reading& reading, bool by_phase);
};

struct Trial {
  MethodOptions method;
  std::size_t batch_size = 0;
  std::size_t batches = 0;
  // A folder for results that are written only to be timed.
  std::filesystem::path scratch;
};

// From text to result files, and then batches, which remove edges and close triangles. An update's times
// are the mean over those.
TimedRun time_run(const Executor& executor, const Workload& workload, const Trial& trial);

}  // namespace shoal
