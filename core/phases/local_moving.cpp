#include "core/phases/local_moving.hpp"

#include "core/phase.hpp"

namespace shoal {
namespace {

// Activates the neighbours that a move has left outside the mover's new set.
class NeighbourActivator {
 public:
  NeighbourActivator(const Executor& executor, const Graph& graph, double least_gain)
      : graph_(graph),
        least_gain_(least_gain),
        active_(filled<std::uint8_t>(
            executor, graph.slots() + kApart * static_cast<std::size_t>(executor.threads() + 1), 0)) {}

  static constexpr bool kWithLeaves = false;
  static constexpr bool kMayLag = true;
  double least_gain_share() const { return least_gain_; }

  // Before its row is read, so that a neighbour's move meanwhile still counts.
  void begin_rating(Vertex v) { atomics::store(active_[v], 0); }
  static void rated(Vertex /*v*/, Rating /*rating*/) {}

  void moved(const Move& move, const Label* labels, int worker) {
    if (keeps_all_active_) return;
    std::uint8_t* active = active_.data();
    // The others are flagged in a spare place, which is cheaper than a branch.
    const std::size_t spare = graph_.slots() + kApart * static_cast<std::size_t>(worker + 1);
    for (const Vertex u : graph_.neighbours(move.vertex)) {
      const std::size_t is_inside = 0 - static_cast<std::size_t>(atomics::load(labels[u]) == move.to);
      atomics::store(active[u ^ ((u ^ spare) & is_inside)], 1);
    }
  }

  // The next sweep, if there is one, has the same vertices.
  void skip_flagging() { keeps_all_active_ = true; }

  void choose_next(const Executor& executor, Array<Vertex>& vertices) {
    if (std::exchange(keeps_all_active_, false)) return;
    vertices = select(executor, graph_.slots(), [&](Vertex v) { return active_[v] != 0; });
  }

 private:
  static constexpr std::size_t kApart = 128;

  const Graph& graph_;
  double least_gain_;
  Array<std::uint8_t> active_;
  bool keeps_all_active_ = false;
};

double sweep_until_settled(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                           MovingLimits limits, std::span<const Label> bounds, Array<Vertex> vertices,
                           bool are_alone) {
  NeighbourActivator activator(context.executor(), graph, limits.least_gain);
  double gained = 0;
  for (int done = 0; done < limits.sweeps && !vertices.empty(); ++done) {
    const bool is_last = done + 1 == limits.sweeps;
    // Out of singletons nearly every vertex moves.
    if (is_last || (are_alone && done == 0)) activator.skip_flagging();
    const MoveRater rater(context, graph, labels, volumes, bounds);
    const double gain = move_once(context, rater, vertices, labels, volumes, activator);
    gained += gain;
    if (is_last || gain <= std::max(limits.modularity, limits.share * gained)) break;
    activator.choose_next(context.executor(), vertices);
  }
  return gained;
}

}  // namespace

double move_vertices(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                     MovingLimits limits, std::span<const Label> bounds) {
  const auto phase = context.executor().enter(Phase::kMoving);
  Array<Vertex> vertices = vertices_with_edges(context.executor(), graph);
  const bool are_alone = volumes.size() >= vertices.size();
  return sweep_until_settled(context, graph, labels, volumes, limits, bounds, std::move(vertices), are_alone);
}

double move_loose_vertices(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                           MovingLimits limits, std::span<const Hold> holds) {
  const auto phase = context.executor().enter(Phase::kMoving);
  const double penalty = context.penalty(graph);
  const Array<std::uint8_t> is_loose =
      tabulate(context.executor(), graph.slots(), [&](Vertex v) -> std::uint8_t {
        return labels[v] != kNone && !is_held(holds[v], penalty * static_cast<double>(volumes[labels[v]]));
      });
  Array<Vertex> loose = select(context.executor(), graph.slots(), [&](Vertex v) { return is_loose[v] != 0; });
  return sweep_until_settled(context, graph, labels, volumes, limits, {}, std::move(loose), false);
}

}  // namespace shoal
