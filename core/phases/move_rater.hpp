// The gain of moving one vertex (Blondel et al. 2008): the kernel under local moving and
// refinement. It reads the vertex's row once, and writes nothing that another thread sees.
#pragma once

#include <limits>
#include <span>

#include "core/phases/context.hpp"
#include "core/phases/labels.hpp"
#include "core/phases/replicas.hpp"
#include "core/phases/row_split.hpp"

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

// What one vertex, on its own, would gain by joining a set.
class Gains {
 public:
  // `penalty` is that of a tick of its degree and one of a set's volume.
  Gains(double penalty, Ticks degree, Ticks own_volume)
      : penalty_(penalty * static_cast<double>(degree)), rest_volume_(own_volume - degree) {}

  double value(Ticks ticks, Ticks volume) const {
    return static_cast<double>(ticks) - penalty_ * static_cast<double>(volume);
  }
  double value_alone() const { return rest_volume_ > 0 ? 0 : -std::numeric_limits<double>::infinity(); }
  double value_staying(Ticks ticks) const { return rest_volume_ > 0 ? value(ticks, rest_volume_) : 0; }

 private:
  double penalty_;
  // The volume of its own set without it.
  Ticks rest_volume_;
};

// Which neighbours a rating takes into account.
enum class Sight : std::uint8_t { kAll, kWithinBound, kWithLeaves };

// Rates moves between the sets of a labelling that other threads may be changing.
class MoveRater {
 public:
  // With `bounds`, a vertex sees only the neighbours that share its bound.
  MoveRater(PhaseContext& context, const Graph& graph, std::span<const Label> labels, const Volumes& volumes,
            std::span<const Label> bounds = {})
      : context_(context),
        graph_(graph),
        labels_(labels.data()),
        volumes_(volumes),
        bounds_(bounds.empty() ? nullptr : bounds.data()),
        objective_(context.objective()),
        steepest_bond_(objective_ != nullptr ? objective_->steepest_bond(graph.volume()) : 1),
        penalty_(context.penalty(graph)) {}

  const Graph& graph() const { return graph_; }
  const PhaseContext& context() const { return context_; }

  void prefetch(Vertex v) const {
    graph_.prefetch_vertex(v);
    prefetch_line(labels_ + v);
  }

  // Calls use(rate), where rate(v, lookahead) is the best set for v other than its own. No label may be taken
  // meanwhile. With kWithLeaves, the neighbours in its set that have no other edge are rated as part of it:
  // they would follow, and would otherwise hold it where it is. With `replicas`, the worker sees its own.
  template <bool kWithLeaves, class Use>
  void with_kernel(int worker, const Replicas* replicas, const Use& use) const;

  // For a vertex on its own, outside any parallel loop. All threads share a hub's row.
  Rating best_move(Vertex v) const;

  bool is_worthwhile(Vertex v, Rating rating, double least_share = kNegligibleGain) const {
    return rating.gain > 0 && rating.gain > least_share * static_cast<double>(graph_.degree(v));
  }

 private:
  template <Sight kSight>
  class Kernel;
  class ObjectiveKernel;
  class Choice;

  Rating best_move_of_hub(Vertex v) const;

  PhaseContext& context_;
  const Graph& graph_;
  const Label* labels_;
  const Volumes& volumes_;
  const Label* bounds_;
  const Objective* objective_;
  double steepest_bond_;
  double penalty_;
};

// For plain modularity, with all that it needs by value.
template <Sight kSight>
class MoveRater::Kernel {
 public:
  Kernel(const MoveRater& rater, int worker, const Replicas* replicas)
      : graph_(rater.graph_.view()),
        labels_(replicas != nullptr ? replicas->labels(worker) : rater.labels_),
        bounds_(rater.bounds_),
        volumes_(replicas != nullptr ? replicas->volumes(worker) : rater.volumes_.data()),
        penalty_(rater.penalty_),
        tables_(rater.context_.open_tables(worker, rater.volumes_.size())) {}

  [[gnu::always_inline]] Rating operator()(Vertex v, Lookahead lookahead) {
    LabelTicks* const arcs = tables_.room_for(graph_.row_size(v));
    const Label own = atomics::load(labels_[v]);
    const Label bound = kSight == Sight::kWithinBound ? bounds_[v] : 0;
    const std::uint32_t leaf_size = graph_.row_size(v) > 1 ? 1 : 0;
    Ticks leaves = 0;
    const RowSplit split = split_row(
        graph_, v, labels_, own, arcs, lookahead,
        [&](Lookahead ahead) __attribute__((always_inline)) {
          if constexpr (kSight == Sight::kWithinBound) prefetch_line(bounds_ + ahead.far());
          if constexpr (kSight == Sight::kWithLeaves) graph_.prefetch_row(ahead.far());
          prefetch_line(labels_ + ahead.far());
          prefetch_line(volumes_ + atomics::load(labels_[ahead.near()]));
        },
        [&](Vertex u, Label label, Ticks ticks) __attribute__((always_inline)) {
          if constexpr (kSight == Sight::kWithLeaves)
            leaves += ticks & -static_cast<Ticks>(((label ^ own) | (graph_.row_size(u) ^ leaf_size)) == 0);
          return kSight != Sight::kWithinBound || bounds_[u] == bound;
        });

    const Gains gains(penalty_, split.degree + leaves, atomics::load(volumes_[own]));
    const double staying = gains.value_staying(split.inside - leaves);
    double best_value = gains.value_alone();
    // No set is worth more than the ticks that lead there, so most vertices stay without a tally. A tracker
    // needs the margin itself.
    if (const double most = std::max(best_value, static_cast<double>(split.outside));
        kSight != Sight::kWithLeaves && most <= staying)
      return {kNone, most - staying};

    Label best = kNone;
    const auto consider = [&](Label label, Ticks ticks) __attribute__((always_inline)) {
      const double value = gains.value(ticks, atomics::load(volumes_[label]));
      // Which one wins is unpredictable, so it is chosen by a mask and not by a branch.
      best ^= (best ^ label) & (0U - static_cast<Label>(value > best_value));
      best_value = std::max(best_value, value);
    };
    if (const std::span<const LabelTicks> outside(arcs, split.end);
        !outside.empty() && outside.size() <= kFewArcs) {
      tally_few(outside, consider);
    } else {
      tables_.tally(outside, consider);
    }
    return {best, best_value - staying};
  }

 private:
  RowView graph_;
  const Label* labels_;
  const Label* bounds_;
  const Ticks* volumes_;
  double penalty_;
  RatingTables tables_;
};

// For any other objective. It pays no heed to leaves.
class MoveRater::ObjectiveKernel {
 public:
  ObjectiveKernel(const MoveRater& rater, int worker, bool needs_margin);
  [[gnu::noinline]] Rating operator()(Vertex v, Lookahead lookahead);

 private:
  const MoveRater& rater_;
  RowView graph_;
  RatingTables tables_;
  bool needs_margin_;
  // As among singletons. Then it pays to ask for the set of every neighbour ahead.
  bool looks_at_most_sets_;
};

template <bool kWithLeaves, class Use>
[[gnu::always_inline]] inline void MoveRater::with_kernel(int worker, const Replicas* replicas,
                                                          const Use& use) const {
  if (objective_ != nullptr) {
    use(ObjectiveKernel(*this, worker, kWithLeaves));
  } else if constexpr (kWithLeaves) {
    use(Kernel<Sight::kWithLeaves>(*this, worker, replicas));
  } else if (bounds_ != nullptr) {
    use(Kernel<Sight::kWithinBound>(*this, worker, replicas));
  } else {
    use(Kernel<Sight::kAll>(*this, worker, replicas));
  }
}

}  // namespace shoal
