// Cutting a list of vertices into tasks that are about equally long.
#pragma once

#include <span>

#include "core/graph/graph.hpp"
#include "core/tuning.hpp"

namespace shoal {

// Vertices in a task, so that a task holds about the same number of arcs on any graph.
inline std::size_t vertex_grain(std::size_t vertices, std::size_t arcs) {
  return std::clamp<std::size_t>(tuning::kArcsInTask / (arcs / (vertices + 1) + 1), 4, kMediumGrain);
}

inline std::size_t vertex_grain(const Graph& graph) {
  return vertex_grain(graph.vertex_count(), graph.arc_count());
}

// A short list may well hold longer rows than the graph does on average.
inline std::size_t vertex_grain(const Executor& executor, const Graph& graph,
                                std::span<const Vertex> vertices) {
  if (vertices.size() > 4 * kMediumGrain) return vertex_grain(graph);
  const auto arcs_of = [&](std::size_t i) -> std::size_t { return graph.row_size(vertices[i]); };
  return vertex_grain(vertices.size(),
                      reduce(executor, vertices.size(), kMediumGrain / 2, arcs_of, std::plus<>{}));
}

// Where each task starts, followed by the list's size. On many threads a loop soon waits for its longest
// task, and long rows often come together, so there the rows are measured first.
inline Array<std::size_t> cut_into_tasks(const Executor& executor, const Graph& graph,
                                         std::span<const Vertex> vertices, std::size_t grain) {
  const std::size_t step = executor.grain(grain);
  const std::size_t tasks = range_count(executor, vertices.size(), grain);
  const auto threads = static_cast<std::size_t>(executor.threads());
  if (threads < kManyThreads || tasks < 2 || tasks > 32 * threads)
    return tabulate(executor, tasks + 1,
                    [&](std::size_t task) { return std::min(vertices.size(), task * step); });
  // A vertex costs about as much as this many arcs.
  constexpr std::size_t kArcsOfVertex = 4;
  Array<std::size_t> before(vertices.size());
  const std::size_t all = scan(
      executor, vertices.size(), [&](std::size_t i) { return kArcsOfVertex + graph.row_size(vertices[i]); },
      [&](std::size_t i, std::size_t arcs) { before[i] = arcs; });
  const std::size_t finer = std::max(tasks, std::min(4 * threads, 8 * tasks));
  Array<std::size_t> starts(finer + 1);
  for_each_index(executor, starts.size(), kHeavyGrain * 4, [&](std::size_t task) {
    starts[task] =
        static_cast<std::size_t>(std::ranges::lower_bound(before, all * task / finer) - before.begin());
  });
  return starts;
}

}  // namespace shoal
