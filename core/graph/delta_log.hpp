// What a step does to a graph, noted for those who follow it after the algorithm has had its turn.
#pragma once

#include <vector>

#include "core/graph/graph.hpp"

namespace shoal {

struct StepDeltas {
  // Both of each edge, by source and target.
  Array<TickDelta> arcs;
  // Ticks have another unit than before, and those of the arcs mean nothing.
  bool is_rescaled = false;
};

class DeltaLog {
 public:
  // Before the graph changes. Without `is_wanted`, it notes nothing.
  DeltaLog(const Executor& executor, const Graph& graph, bool is_wanted);

  void take(const Delta& delta);
  // As a DeltaListener.
  void take(std::span<const TickDelta> changes, int worker);

  StepDeltas finish();

 private:
  const Executor& executor_;
  const Graph& graph_;
  TickScale scale_;
  bool is_wanted_;
  std::vector<std::vector<Array<TickDelta>>> blocks_of_workers_;
};

}  // namespace shoal
