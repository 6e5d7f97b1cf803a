// DyPerm (Agarwal et al., PAKDD 2018): after MaxPerm has given the first communities, each added or
// removed edge is met by local moves that raise permanence. A vertex comes and goes with its edges.
#pragma once

#include <limits>
#include <optional>

#include "core/algorithms/algorithm.hpp"
#include "core/permanence/community_permanence.hpp"

namespace shoal {

class DyPerm final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void start(const Graph& graph, Grouping initial) override;
  void prepare_for_changes(const Graph& graph) override;
  Touched update(Graph& graph, Delta& delta) override;
  bool follows_order() const override { return true; }

  const Array<Label>& labels() const override { return state_ ? state_->labels() : Algorithm::labels(); }

 private:
  struct Trial {
    Array<Vertex> movers;
    // Of the two communities, with those moves.
    double means = -std::numeric_limits<double>::infinity();
  };

  void move(Vertex v, Label to);
  void set_edge(Vertex u, Vertex v, bool is_there);
  void weigh_crossing_edge(Vertex u, Vertex v);
  double sum_of_means(Label a, Label b) { return means_->mean(*state_, a) + means_->mean(*state_, b); }
  Trial try_moving(Vertex first, Label to);
  void split_if_apart(Vertex u, Vertex v);
  void split_off(std::span<const Vertex> piece);
  bool is_first_visit(Vertex v, std::uint64_t search) { return std::exchange(visited_[v], search) != search; }

  std::optional<PermanenceState> state_;
  std::optional<CommunityPermanence> means_;
  // The last search that came to each vertex.
  Array<std::uint64_t> visited_;
  std::uint64_t searches_ = 0;
};

}  // namespace shoal
