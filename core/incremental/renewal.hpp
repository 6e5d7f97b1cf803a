// Decides how much thought a step gets beyond the moves of single vertices, and where it goes.
//
// To renew a community is to give it one of Leiden's passes, in which its groups may move, and it may split
// or merge. Each batch earns credit for that, which goes to the communities that have changed most. Credit is
// counted in work and never in seconds, so the same input gets the same treatment on any machine.
#pragma once

#include <span>

#include "core/incremental/kept_partition.hpp"
#include "core/incremental/tally.hpp"

namespace shoal {

class Renewal {
 public:
  // For a partition that has followed a batch, which changed this share of the graph. Leaves it settled,
  // or else returns the communities of a whole pass that moves so many that it is quicker to keep them anew.
  std::optional<Grouping> run(PhaseContext& context, const Graph& graph, KeptPartition& kept,
                              std::span<const Churn> churned, double share, bool must_renew_all = false);

  void forget_labels() { stale_ = {}; }

  void serialize(Archive& archive, Label label_space) {
    archive(credit_, stale_);
    Archive::require(std::ranges::all_of(stale_, [&](Label label) { return label < label_space; }));
  }

 private:
  Array<Label> sort_out(const Executor& executor, const Graph& graph, const KeptPartition& kept,
                        std::span<const Churn> churned, double share, double tiny_arcs);
  double choose_stale(const Executor& executor, const Graph& graph, const KeptPartition& kept,
                      Array<Label>& chosen);

  // In passes over the whole graph. It may be overdrawn, or a giant community would never have its turn.
  double credit_ = 0;
  // Communities that wait for their turn, some more than once.
  Array<Label> stale_;
};

// Settles the partition, and gives the pieces that this cuts off their chance to join other communities.
void settle_with_pieces(PhaseContext& context, const Graph& graph, KeptPartition& kept);

}  // namespace shoal
