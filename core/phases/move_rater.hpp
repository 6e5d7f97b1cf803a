// The gain of moving one vertex (Blondel et al. 2008): the kernel under local moving and
// refinement. It reads the vertex's row once, and writes nothing that another thread sees.
#pragma once

#include <limits>
#include <span>

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"

namespace shoal {

// A gain this small, as a share of the vertex's degree, is rounding. Ignoring it ends cycles of ties.
inline constexpr double kNegligibleGain = 1e-11;

// A vertex's best move.
struct Rating {
  // kNone stands for a new, empty set.
  Label to = kNone;
  // In ticks; modularity, or an objective's merit, changes by 2 * gain / graph.volume(). Negative when
  // staying is better. It may then be an estimate, and `to` means nothing.
  double gain = 0;
};

// Rates moves between the sets of a labelling that other threads may be changing.
class MoveRater {
 public:
  // With `bounds`, a vertex sees only the neighbours that share its bound. Being alone is worth `least_bond`
  // times its degree.
  MoveRater(PhaseContext& context, const Graph& graph, std::span<const Label> labels, const Volumes& volumes,
            std::span<const Label> bounds = {}, double least_bond = 0)
      : context_(context),
        graph_(graph),
        labels_(labels.data()),
        volumes_(volumes),
        bounds_(bounds.empty() ? nullptr : bounds.data()),
        objective_(context.objective()),
        steepest_bond_(objective_ != nullptr ? objective_->steepest_bond(graph.volume()) : 1),
        penalty_(context.penalty(graph)),
        least_bond_(least_bond) {}

  const Graph& graph() const { return graph_; }
  const PhaseContext& context() const { return context_; }

  void prefetch(Vertex v) const {
    graph_.prefetch_vertex(v);
    prefetch_line(labels_ + v);
  }

  // The best set for v other than its own. With kWithLeaves, the neighbours in its set that have no other
  // edge are rated as part of it: they would follow, and would otherwise hold it where it is.
  template <bool kWithLeaves = false>
  [[gnu::always_inline]] Rating best_move(Vertex v, int worker, Lookahead lookahead) const {
    if (objective_ != nullptr) return best_move_by_objective(v, worker, lookahead);
    RatingMap ratings = context_.open_ratings(worker, graph_.row_size(v), volumes_.size());
    const Label* labels = labels_;
    const Label* bounds = bounds_;
    const Ticks* volumes = volumes_.data();
    const Label own = atomics::load(labels[v]);
    const Label spare = volumes_.size();
    const auto look_ahead = [&]() __attribute__((always_inline)) {
      prefetch_line(labels + lookahead.far());
      prefetch_line(volumes + atomics::load(labels[lookahead.near()]));
      lookahead.advance();
    };
    if constexpr (kWithLeaves) {
      const std::uint32_t leaf_size = graph_.row_size(v) > 1 ? 1 : 0;
      graph_.for_each_arc(
          v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
            graph_.prefetch_row(lookahead.far());
            look_ahead();
            const Label label = atomics::load(labels[u]);
            const bool follows = ((label ^ own) | (graph_.row_size(u) ^ leaf_size)) == 0;
            if (u != v) ratings.add(follows ? spare : label, ticks);
          });
    } else if (bounds == nullptr && lookahead.is_idle() && ratings.is_direct()) {
      graph_.for_each_arc(
          v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
            if (u != v) ratings.add_directly(atomics::load(labels[u]), ticks);
          });
    } else if (bounds == nullptr) {
      graph_.for_each_arc(
          v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
            look_ahead();
            if (u != v) ratings.add(atomics::load(labels[u]), ticks);
          });
    } else {
      // Arcs that leave the bound are summed under a spare label, which is cheaper than a branch.
      const Label bound = bounds[v];
      graph_.for_each_arc(
          v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
            prefetch_line(bounds + lookahead.far());
            look_ahead();
            const Label label = atomics::load(labels[u]);
            if (u != v) ratings.add(bounds[u] == bound ? label : spare, ticks);
          });
    }

    const Gains gains = gains_of(v, own, kWithLeaves ? ratings.of(spare) : 0);
    const double staying = gains.value_staying(ratings.of(own));
    Label best = kNone;
    double best_value = gains.value_alone();
    ratings.drain([&](Label label, Ticks ticks) {
      const Label candidate = label == spare ? own : label;
      const double value = gains.value(ticks, atomics::load(volumes[candidate]));
      // Which one wins is unpredictable, so it is chosen by a mask and not by a branch.
      const double rated = candidate == own ? best_value : value;
      best ^= (best ^ candidate) & (0U - static_cast<Label>(rated > best_value));
      best_value = std::max(best_value, rated);
    });
    return {best, best_value - staying};
  }

  // The same for a vertex on its own, outside any parallel loop. All threads share a hub's row.
  Rating best_move(Vertex v) const;

  bool is_worthwhile(Vertex v, Rating rating, double least_share = kNegligibleGain) const {
    return rating.gain > least_share * static_cast<double>(graph_.degree(v));
  }

 private:
  // What one vertex, on its own, would gain by joining a set.
  struct Gains {
    double penalty;
    // The volume of its own set without it.
    Ticks rest_volume;
    double alone;

    double value(Ticks ticks, Ticks volume) const {
      return static_cast<double>(ticks) - penalty * static_cast<double>(volume);
    }
    double value_alone() const { return rest_volume > 0 ? alone : -std::numeric_limits<double>::infinity(); }
    double value_staying(Ticks ticks) const { return rest_volume > 0 ? value(ticks, rest_volume) : alone; }
  };

  Gains gains_of(Vertex v, Label own, Ticks leaves = 0) const {
    const Ticks degree = graph_.degree(v) + leaves;
    const Ticks rest = atomics::load(volumes_.data()[own]) - degree;
    // A large vertex must not leave a small set that would then follow it.
    const Ticks bonded = rest > 0 ? std::min(degree, rest) : degree;
    return {penalty_ * static_cast<double>(degree), rest, least_bond_ * static_cast<double>(bonded)};
  }

  class Choice;

  // This pays no heed to leaves or to `least_bond`.
  [[gnu::noinline]] Rating best_move_by_objective(Vertex v, int worker, Lookahead lookahead) const;
  Rating best_move_of_hub(Vertex v) const;

  PhaseContext& context_;
  const Graph& graph_;
  const Label* labels_;
  const Volumes& volumes_;
  const Label* bounds_;
  const Objective* objective_;
  double steepest_bond_;
  double penalty_;
  double least_bond_;
};

}  // namespace shoal
