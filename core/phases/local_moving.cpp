#include "core/phases/local_moving.hpp"

#include "core/phase.hpp"

namespace shoal {
namespace {

// Activates the neighbours that a move has left outside the mover's new set.
class NeighbourActivator {
 public:
  NeighbourActivator(const Executor& executor, const Graph& graph, const Array<Label>& labels,
                     double least_gain)
      : graph_(graph),
        labels_(labels),
        least_gain_(least_gain),
        active_(filled<std::uint8_t>(executor, graph.slots(), 0)) {}

  static constexpr bool kWithLeaves = false;
  double least_gain_share() const { return least_gain_; }

  void rated(Vertex v, Rating /*rating*/) { atomics::store(active_[v], 0); }

  void moved(const Move& move, int /*worker*/) {
    if (keeps_all_active_) return;
    const Label* labels = labels_.data();
    std::uint8_t* active = active_.data();
    std::uint8_t discard = 0;
    for (const Vertex u : graph_.neighbours(move.vertex)) {
      atomics::store(*(atomics::load(labels[u]) == move.to ? &discard : active + u), 1);
    }
  }

  // Out of singletons nearly every vertex moves, and flagging them one by one would be wasted.
  void expect_all_to_move() { keeps_all_active_ = true; }

  void choose_next(const Executor& executor, Array<Vertex>& vertices) {
    if (std::exchange(keeps_all_active_, false)) return;
    vertices = select(executor, graph_.slots(), [&](Vertex v) { return active_[v] != 0; });
  }

 private:
  const Graph& graph_;
  const Array<Label>& labels_;
  double least_gain_;
  Array<std::uint8_t> active_;
  bool keeps_all_active_ = false;
};

}  // namespace

double move_vertices(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                     MovingLimits limits, std::span<const Label> bounds) {
  const auto phase = context.executor().enter(Phase::kMoving);
  Array<Vertex> vertices = vertices_with_edges(context.executor(), graph);
  NeighbourActivator activator(context.executor(), graph, labels, limits.least_gain);
  if (volumes.size() >= vertices.size()) activator.expect_all_to_move();

  double gained = 0;
  for (int done = 0; done < tuning::kMostSweeps && !vertices.empty(); ++done) {
    const MoveRater rater(context, graph, labels, volumes, bounds, limits.least_bond);
    const double gain = move_once(context, rater, vertices, labels, volumes, activator);
    gained += gain;
    if (gain <= std::max(limits.modularity, limits.share * gained)) break;
    activator.choose_next(context.executor(), vertices);
  }
  return gained;
}

}  // namespace shoal
