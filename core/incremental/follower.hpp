// Tells a kept partition what a batch has done to its graph: to the volumes, to each vertex's slack and to
// the trees. That takes one look at the label of each changed arc's target.
#pragma once

#include "core/incremental/kept_partition.hpp"
#include "core/incremental/tally.hpp"

namespace shoal {

class Follower {
 public:
  // Before the graph changes, and comes to have at least `slots`. The changes must be within the range of its
  // present ticks.
  Follower(const Executor& executor, KeptPartition& kept, const Graph& graph, Vertex slots);

  // As a DeltaListener.
  void take(std::span<const TickDelta> changes, int worker);

  // Returns the communities in which the batch has caused churn. `leaning` is as in Delta.
  Array<Label> finish(std::span<const Vertex> leaning = {});

 private:
  // The sums over one vertex's changes.
  struct Account {
    Vertex vertex;
    std::uint32_t lost_parents;
    Ticks gained;
    Ticks inside;
    Ticks in_favour;
    Ticks against;
    Ticks churn;
  };

  struct Local {
    Array<Account> accounts;
    Tally tally;
    Array<Vertex> active;
    Array<Vertex> orphans;
    Array<Vertex> comers_and_goers;
    // The accounts of newcomers that have a self-loop, and no label yet.
    Array<Account> loops;
    Ticks inner = 0;
  };

  void add_up(std::span<const TickDelta> changes, Local& local) const;

  const Executor& executor_;
  KeptPartition& kept_;
  const Graph& graph_;
  TickScale scale_;
  PerWorker<Local> locals_;
};

}  // namespace shoal
