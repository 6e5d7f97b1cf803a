// Many vertices that change sets at once, on all threads. The sets' masses come out exact, also where
// neighbours move together, and so do not depend on any order.
#pragma once

#include "core/phases/rounds.hpp"
#include "core/phases/volumes.hpp"

namespace shoal {

class JointMoves {
 public:
  // Changes only the masses, for vertices that are about to take other labels. Returns what that adds to the
  // sum of all `inner`.
  Ticks move_masses(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                    std::span<const Vertex> vertices, std::span<const Label> destinations, Volumes& volumes);

  // The same with their volumes and labels.
  Ticks move(const Executor& executor, const Graph& graph, Array<Label>& labels, std::span<const Move> moves,
             Volumes& volumes);

 private:
  // By vertex, and all kNone between calls.
  Array<Label> destinations_;
};

}  // namespace shoal
