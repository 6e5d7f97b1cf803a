// The default tracker. Single vertices move in every step. Leiden's moves of whole groups are made in the
// communities that have changed most, as far as a budget goes that follows the size of the batch. What is
// left of that puts the whole partition up against a fresh one now and then.
#pragma once

#include <optional>

#include "core/algorithms/algorithm.hpp"
#include "core/incremental/kept_partition.hpp"
#include "core/incremental/renewal.hpp"

namespace shoal {

class IncrementalLeiden final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void start(const Graph& graph, Grouping initial) override;
  void prepare_for_changes(const Graph& graph) override;
  Touched update(Graph& graph, Delta& delta) override;
  std::optional<Absorbed> absorb(Graph& graph, WeightEdits& edits, std::span<const Vertex> leaning,
                                 DeltaListener listener) override;
  void place(Array<Placement> placements) override { placements_ = std::move(placements); }

  const Array<Label>& labels() const override { return kept_ ? kept_->labels() : Algorithm::labels(); }
  Label label_space() const override { return kept_ ? kept_->label_space() : Algorithm::label_space(); }
  double modularity(const Graph& graph) const override;
  Array<SetTicks> ticks_of(const Graph& graph, std::span<const Label> wanted) const override;
  double quality(const Graph& graph) const override;
  Array<Vertex> members_of(const Graph& graph, std::span<const Label> wanted) const override;

  void resume(const Graph& graph, const Cover& cover, std::uint64_t draws) override;
  void serialize_cache(Archive& archive) override;

 private:
  // After a Follower has told of a batch that changed this share of the graph.
  void begin_with(const Graph& graph, Grouping initial);
  void start_in_a_hurry(const Graph& graph);
  bool outgrows_communities(const Graph& graph, double volume_gained);
  Touched improve(const Graph& graph, std::span<const Label> churned, double share);

  // Communities that were given, or saved without a cache, may not be connected.
  bool may_be_disconnected_ = false;
  // Those of the graph's traits when it last had a whole pass for them.
  double half_lives_ = 0;
  // Absent after a fresh detection, until a batch needs it.
  std::optional<KeptPartition> kept_;
  Renewal renewal_;
  // For the next update.
  Array<Placement> placements_;
};

}  // namespace shoal
