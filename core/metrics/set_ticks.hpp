// The weight within and around communities, counted from the graph.
#pragma once

#include <span>

#include "core/cover.hpp"
#include "core/graph/graph.hpp"

namespace shoal {

struct SetTicks {
  // Of the inner edges, from both ends.
  Ticks inner = 0;
  Ticks volume = 0;
};

// One for each of `wanted`. They read only the rows of those sets' members.
Array<SetTicks> count_set_ticks(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                                Label label_space, std::span<const Label> wanted);
Array<SetTicks> count_set_ticks(const Executor& executor, const Graph& graph, const Cover& cover,
                                std::span<const Label> wanted);

// The `inner` of every label.
Array<Ticks> count_inner_ticks(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                               Label label_space);

}  // namespace shoal
