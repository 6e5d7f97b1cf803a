// The graph of a partition's sets, for describing them.
#pragma once

#include "core/phases/labels.hpp"

namespace shoal {

struct Quotient {
  // Its weights are the ticks between sets. Its self-loops mean nothing.
  Graph links;
  Array<Ticks> volumes;
};

Quotient quotient_of(const Executor& executor, const Graph& graph, const Grouping& sets,
                     const Members& members);

}  // namespace shoal
