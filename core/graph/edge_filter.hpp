// Shows an algorithm only part of a changing graph: without light edges, without hubs such as call
// centres, or with every edge counting 1. What is left out comes back when it qualifies again.
#pragma once

#include <limits>
#include <span>

#include "core/graph/graph.hpp"

namespace shoal {

struct FilterOptions {
  double min_weight = 0;
  // Counted in distinct neighbours, light edges included.
  std::uint32_t max_degree = std::numeric_limits<std::uint32_t>::max();
  bool unweighted = false;

  bool operator==(const FilterOptions&) const = default;
};

// The part of `whole` that is shown.
Graph filtered(const Executor& executor, const Graph& whole, const FilterOptions& options);

// What a delta that has been applied to `whole` does to the part that is shown.
Batch filtered(const Executor& executor, const Graph& whole, const Delta& delta,
               const FilterOptions& options);

// Those that --max-degree leaves out, ascending.
Array<Vertex> hidden_hubs(const Executor& executor, const Graph& whole, const FilterOptions& options);

// For WeightEdits::setting(), after `whole`, which has no declared vertex, has absorbed a list.
Array<WeightEdit> filtered_weights(const Executor& executor, const Graph& whole,
                                   std::span<const WeightEdit> absorbed, std::span<const Vertex> hubs_before,
                                   const FilterOptions& options);

}  // namespace shoal
