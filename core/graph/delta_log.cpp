#include "core/graph/delta_log.hpp"

namespace shoal {

DeltaLog::DeltaLog(const Executor& executor, const Graph& graph, bool is_wanted)
    : executor_(executor),
      graph_(graph),
      scale_(graph.scale()),
      is_wanted_(is_wanted),
      blocks_of_workers_(is_wanted ? static_cast<std::size_t>(executor.threads()) : 0) {}

void DeltaLog::take(const Delta& delta) {
  if (!is_wanted_ || delta.arcs.empty()) return;
  // More than this, and the graph is sure to be rescaled.
  const bool fits_ticks = delta.volume_changed < 0x1p56;
  blocks_of_workers_[0].push_back(tabulate(executor_, delta.arcs.size(), [&](std::size_t i) {
    const ArcDelta& arc = delta.arcs[i];
    return TickDelta{arc.source, arc.target, fits_ticks ? arc.degree_gained(scale_) : 0, arc.after == 0};
  }));
}

void DeltaLog::take(std::span<const TickDelta> changes, int worker) {
  if (is_wanted_ && !changes.empty())
    blocks_of_workers_[static_cast<std::size_t>(worker)].emplace_back(changes);
}

StepDeltas DeltaLog::finish() {
  std::vector<Array<TickDelta>> blocks;
  for (std::vector<Array<TickDelta>>& own : std::exchange(blocks_of_workers_, {}))
    std::ranges::move(own, std::back_inserter(blocks));
  std::ranges::sort(blocks, {}, [](const Array<TickDelta>& block) { return block[0].source; });
  return {join(executor_, std::move(blocks)), graph_.scale().exponent() != scale_.exponent()};
}

}  // namespace shoal
