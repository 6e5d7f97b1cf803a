// Decides how much thought a step gets beyond the moves of single vertices, and where it goes.
//
// To renew a community is to give it one of Leiden's passes, in which its groups may move, and it may split
// or merge. There is one budget, which each batch adds to. It goes to the communities that have changed most,
// and what they leave is saved up for a rival. It is counted in work and never in seconds, so the same input
// gets the same treatment on any machine.
#pragma once

#include <array>
#include <span>

#include "core/incremental/adoption.hpp"
#include "core/incremental/kept_partition.hpp"

namespace shoal {

// What a step may look at again.
enum class Reach : std::uint8_t { kStaleOnly, kAsAffordable, kWhole };

class Renewal {
 public:
  // After a fresh detection, which has moved everyone.
  void start();

  // For a partition that has followed a batch, which changed this share of the graph. Leaves it settled.
  void run(PhaseContext& context, const Graph& graph, KeptPartition& kept, std::span<const Label> churned,
           double share, Reach reach = Reach::kAsAffordable);

  void serialize(Archive& archive);

 private:
  Allowance allowance_for(const Graph& graph, double moved, double share) const;

  // In passes over the whole graph. They may be overdrawn, or a giant community would never have its turn.
  double savings_ = 0;
  // The share of the vertices that each of the last steps has moved, the latest last. Seven cover a week.
  std::array<double, 7> moved_{};
};

}  // namespace shoal
