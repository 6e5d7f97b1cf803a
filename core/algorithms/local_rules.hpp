// What QCA and LBTR share: after Louvain has given the first communities, single vertices move, one after the
// other. Volumes and modularity are kept up to date, so a step costs what it changes.
#pragma once

#include "core/algorithms/algorithm.hpp"
#include "core/algorithms/hub_ties.hpp"
#include "core/metrics/modularity.hpp"
#include "core/phases/move_rater.hpp"

namespace shoal {

class LocalRules : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void start(const Graph& graph, Grouping initial) override;
  void resume(const Graph& graph, const Cover& cover, std::uint64_t draws) override;
  double modularity(const Graph& graph) const override {
    return sums_.modularity(graph.volume(), context().resolution());
  }

 protected:
  const Volumes& volumes() const { return volumes_; }
  Label take_label();

  // A step begins by giving each newcomer a community of its own, and ends by taking out those who left.
  void admit(const Delta& delta);
  Touched dismiss(const Graph& graph, const Delta& delta);

  // For arcs that the graph has just changed, where its scale was `scale` before. Each edge must be there
  // from both ends.
  void count_changes(const Graph& graph, std::span<const ArcDelta> arcs, const TickScale& scale);

  // The ticks from v to that community, less those to the rest of its own.
  Ticks pull_of(const Graph& graph, Vertex v, Label to);
  void move(const Graph& graph, Vertex v, Label to);

  // Each of `waiting` that is_wanted() goes to its best neighbouring community. A move brings up the
  // neighbours that it leaves outside.
  void settle(const Graph& graph, Array<Vertex> waiting, FunctionRef<bool(Vertex)> is_wanted);

 private:
  void recount(const Graph& graph);
  Rating best_move_of_hub(const Graph& graph, Vertex hub);

  Volumes volumes_;
  HubTies hub_ties_;
  ModularitySums sums_;
  Array<Vertex> touched_;
  Array<std::uint8_t> is_waiting_;
};

}  // namespace shoal
