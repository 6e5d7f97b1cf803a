// Local moving (Blondel et al. 2008): each vertex goes to the neighbouring set that gains most. After the
// first sweep only the active set is rated again: the vertices next to a move, as in Leiden's fast local
// move. Labels and volumes agree exactly on return; sets need not be connected.
#pragma once

#include <optional>
#include <span>

#include "core/phases/hold.hpp"
#include "core/phases/joint_moves.hpp"
#include "core/phases/move_rater.hpp"
#include "core/phases/sweep.hpp"

namespace shoal {

struct MovingLimits {
  // A sweep is the last if it adds less than this share of what the sweeps so far have added,
  double share = 0;
  // or less modularity than this.
  double modularity = tuning::kNegligibleSweep;
  // The share of its degree that a mover must gain.
  double least_gain = kNegligibleGain;
  int sweeps = tuning::kMostSweeps;
};

// Moves vertices until they settle, and returns the modularity gained. With `bounds`, a vertex joins
// only sets within its own bound.
double move_vertices(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                     MovingLimits limits, std::span<const Label> bounds = {});

// The same for plain modularity, where sets are made of whole groups. It starts with the vertices that their
// groups do not hold.
double move_loose_vertices(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                           MovingLimits limits, std::span<const Hold> holds);

namespace moving_detail {

template <class Activator>
class Rule {
 public:
  Rule(const Executor& executor, const MoveRater& rater, Array<Label>& labels, Volumes& volumes,
       Activator& activator)
      : rater_(rater),
        graph_(rater.graph()),
        labels_(labels),
        volumes_(volumes),
        activator_(activator),
        locals_(executor),
        held_back_shift_(held_back_shift(executor.threads())),
        steps_per_tick_(2 * kGainSteps / static_cast<double>(std::max<Ticks>(1, graph_.volume()))) {}

  static constexpr bool kWithLeaves = Activator::kWithLeaves;

  bool may_move(Vertex v) {
    activator_.begin_rating(v);
    return true;
  }

  [[gnu::always_inline]] bool accept(Move& move, Rating rating, int worker) {
    const Vertex v = move.vertex;
    activator_.rated(v, rating);
    if (!rater_.is_worthwhile(v, rating, activator_.least_gain_share())) return false;
    // The supply of labels is serial, so the rare vertex that is better off alone has to wait.
    if (rating.to == kNone && !may_take_labels_) {
      locals_[worker].deferred.push_back(v);
      return false;
    }
    move = {v, labels_of(worker)[v], rating.to == kNone ? volumes_.take_label() : rating.to};
    locals_[worker].gain += static_cast<std::int64_t>(rating.gain * steps_per_tick_);
    return true;
  }

  Replicas* replicate(std::size_t vertices, std::size_t tasks) {
    const Executor& executor = rater_.context().executor();
    if (!Activator::kMayLag || rater_.context().objective() != nullptr ||
        !Replicas::pay(executor, graph_, vertices, tasks))
      return nullptr;
    return &replicas_.emplace(executor, graph_, labels_, volumes_, vertices);
  }

  void prefetch_commit(const Move& move) const {
    graph_.prefetch_vertex(move.vertex);
    prefetch_line(&labels_[move.vertex]);
    prefetch_line(&volumes_[move.from]);
    prefetch_line(&volumes_[move.to]);
  }

  [[gnu::always_inline]] void commit(const Move& move, int worker) {
    if (replicas_) return replicas_->move(move, worker);
    if (volumes_.has_masses()) return commit_with_masses(move, worker);
    VolumeBuffer& buffer = locals_[worker].buffer;
    const Ticks degree = graph_.degree(move.vertex);
    buffer.add_nearly_exactly(volumes_, move.from, -degree, held_back_shift_);
    buffer.add_nearly_exactly(volumes_, move.to, degree, held_back_shift_);
    atomics::store(labels_[move.vertex], move.to);
  }

  void commit_together(std::span<const Move> moves) {
    volumes_.add_to_inner(joint_moves_.move(rater_.context().executor(), graph_, labels_, moves, volumes_));
  }

  void end_commits() {
    if (replicas_) replicas_->finish();
    replicas_.reset();
    locals_.for_each([&](Local& local) {
      local.buffer.flush(volumes_);
      if (local.inner != 0) volumes_.add_to_inner(std::exchange(local.inner, 0));
    });
  }

  void follow_up(const Move& move, int worker) {
    if (!volumes_.has_masses() || atomics::load(labels_[move.vertex]) == move.to)
      activator_.moved(move, labels_of(worker), worker);
  }

  // Those who want a set of their own. From now on, vertices must go one by one.
  Array<Vertex> take_deferred() {
    Array<Vertex> deferred;
    locals_.for_each([&](const Local& local) { deferred.append(local.deferred); });
    may_take_labels_ = true;
    return deferred;
  }

  double modularity_gained() {
    std::int64_t gain = 0;
    locals_.for_each([&](const Local& local) { gain += local.gain; });
    return static_cast<double>(gain) / kGainSteps;
  }

 private:
  // Gains are summed as integers, so that the stopping rule is the same in any order.
  static constexpr double kGainSteps = 0x1p40;

  struct Local {
    std::int64_t gain = 0;
    Array<Vertex> deferred;
    VolumeBuffer buffer;
    // Held back from the sum of all sets' inner ticks.
    Ticks inner = 0;
  };

  const Label* labels_of(int worker) const { return replicas_ ? replicas_->labels(worker) : labels_.data(); }

  // The move is dropped if the set has filled up since it was rated.
  [[gnu::noinline]] void commit_with_masses(const Move& move, int worker) {
    const std::optional<Ticks> inner =
        volumes_.move_with_masses(graph_, labels_, move.vertex, move.to, rater_.context().max_size());
    if (!inner) return;
    atomics::store(labels_[move.vertex], move.to);
    Ticks& held = locals_[worker].inner;
    held += *inner;
    if (std::abs(held) > graph_.volume() / 16 >> held_back_shift_)
      volumes_.add_to_inner(std::exchange(held, 0));
  }

  const MoveRater& rater_;
  const Graph& graph_;
  Array<Label>& labels_;
  Volumes& volumes_;
  Activator& activator_;
  PerWorker<Local> locals_;
  std::optional<Replicas> replicas_;
  JointMoves joint_moves_;
  int held_back_shift_;
  double steps_per_tick_;
  bool may_take_labels_ = false;
};

}  // namespace moving_detail

// One sweep over `vertices`; returns the modularity gained. The activator keeps the active set: it hears
// of each begin_rating(vertex), rated(vertex, rating) and moved(move, labels, worker). It sets
// least_gain_share(), kWithLeaves, and kMayLag if the labels that it is shown may be a little behind.
template <class Activator>
double move_once(PhaseContext& context, const MoveRater& rater, std::span<const Vertex> vertices,
                 Array<Label>& labels, Volumes& volumes, Activator& activator) {
  moving_detail::Rule<Activator> rule(context.executor(), rater, labels, volumes, activator);
  Sweep sweep(context, rater, rule);
  sweep.run(vertices);
  sweep.run_one_by_one(rule.take_deferred());
  return rule.modularity_gained();
}

}  // namespace shoal
