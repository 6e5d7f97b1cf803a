// Independent jobs on one graph. Threads gain little within a pass over a small graph, so there each takes a
// job of its own.
#pragma once

#include <deque>

#include "core/phases/context.hpp"

namespace shoal {

inline bool runs_side_by_side(const PhaseContext& context, const Graph& graph) {
  return graph.arc_count() <= context.executor().grain(tuning::kMostArcsSideBySide);
}

inline void run_side_by_side(PhaseContext& context, const Graph& graph, std::size_t jobs,
                             FunctionRef<void(PhaseContext&, std::size_t)> job) {
  if (!runs_side_by_side(context, graph)) {
    for (std::size_t i = 0; i < jobs; ++i) job(context, i);
    return;
  }
  std::deque<PhaseContext> forks;
  while (forks.size() < jobs) forks.push_back(context.fork());
  context.executor().run(jobs, [&](std::size_t task, int /*worker*/) { job(forks[task], task); });
}

}  // namespace shoal
