// A search returns a better partition, but most of its differences are a matter of taste, and each costs a
// user a changed id. So the differences are cut into pieces that stand on their own, and only those are
// adopted that are clearly better.
//
// A cell is the vertices that are together in both partitions, and a piece is the moving cells that leave or
// join the same communities. Every piece must gain the price of moving for its volume, and the best go first.
// Once the step has moved a little more than steps usually do, the rest must wait, unless a piece gains more
// than a batch like the last could undo.
#pragma once

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// What a step can still take on.
struct Allowance {
  // Ticks of volume that may move for the price alone. It is used up.
  double volume;
  // In merit. A piece that gains this much needs no allowance.
  double decisive_gain;
  // In a tree, those who are torn from a community change others at every level below. This much volume may
  // be torn away, and more only for this gain. A community that moves whole changes few, and counts with this
  // share.
  double torn_volume = HUGE_VAL;
  double gain_to_tear = 0;
  double whole_as_torn = 0;
};

struct Adoption {
  Grouping partition;
  // In merit. Zero if nothing was adopted.
  double gain = 0;
};

// Both partitions label exactly the present vertices, and keep the context's limits, as the outcome does.
Adoption adopt_pieces(PhaseContext& context, const Graph& graph, const Grouping& present,
                      const Grouping& proposed, Allowance& allowance);

}  // namespace shoal
