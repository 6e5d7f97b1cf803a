// Local moving (Blondel et al. 2008): each vertex goes to the neighbouring set that raises modularity
// most. Only vertices near a move are looked at again.
#pragma once

#include <span>

#include "core/phases/best_move.hpp"
#include "core/phases/held_changes.hpp"
#include "core/phases/sweep.hpp"

namespace shoal {

// Parallel moves can undo each other, so sweeps are limited in number as well.
inline constexpr int kMostSweeps = 64;

struct MovingLimits {
  // A sweep is the last if it adds less than this share of what the sweeps so far have added,
  double share = 0;
  // or less modularity than this.
  double modularity = 1e-6;
};

// Moves vertices until they settle, and returns the modularity gained. With `bounds`, a vertex joins
// only sets within its own bound.
double move_vertices(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                     MovingLimits limits, std::span<const Label> bounds = {});

namespace moving_detail {

template <class Watcher>
class Rule {
 public:
  Rule(const Executor& executor, const MoveJudge& judge, Array<Label>& labels, Volumes& volumes,
       Watcher& watcher)
      : judge_(judge),
        graph_(judge.graph()),
        labels_(labels),
        volumes_(volumes),
        watcher_(watcher),
        tolls_(executor),
        steps_per_tick_(2 * kGainSteps / static_cast<double>(std::max<Ticks>(1, graph_.volume()))) {}

  static bool may_move(Vertex /*v*/) { return true; }

  [[gnu::always_inline]] bool accept(Turn& turn, Move move, int worker) {
    const Vertex v = turn.vertex;
    watcher_.weighed(v, move);
    if (!judge_.is_worthwhile(v, move, watcher_.least_gain_share())) return false;
    // The supply of labels is serial, so the rare vertex that is better off alone has to wait.
    if (move.to == kNone && !may_found_sets_) {
      tolls_[worker].loners.push_back(v);
      return false;
    }
    turn = {v, labels_[v], move.to == kNone ? volumes_.take_label() : move.to};
    tolls_[worker].gain += static_cast<std::int64_t>(move.gain * steps_per_tick_);
    return true;
  }

  void prefetch_commit(const Turn& turn) const {
    graph_.prefetch_vertex(turn.vertex);
    prefetch_line(&labels_[turn.vertex]);
    prefetch_line(&volumes_[turn.from]);
    prefetch_line(&volumes_[turn.to]);
  }

  void commit(const Turn& turn, int worker) {
    HeldChanges& held = tolls_[worker].held;
    held.add(volumes_, turn.from, -graph_.degree(turn.vertex));
    held.add(volumes_, turn.to, graph_.degree(turn.vertex));
    atomics::store(labels_[turn.vertex], turn.to);
  }

  void end_commits() {
    tolls_.for_each([&](Toll& toll) { toll.held.release(volumes_); });
  }

  void follow_up(const Turn& turn, int worker) { watcher_.moved(turn, worker); }

  // From now on, turns must be taken one by one.
  Array<Vertex> let_loners_go() {
    Array<Vertex> loners;
    tolls_.for_each([&](const Toll& toll) { loners.append(toll.loners); });
    may_found_sets_ = true;
    return loners;
  }

  double modularity_gained() {
    std::int64_t gain = 0;
    tolls_.for_each([&](const Toll& toll) { gain += toll.gain; });
    return static_cast<double>(gain) / kGainSteps;
  }

 private:
  // Gains are summed as integers, so that the stopping rule is the same in any order.
  static constexpr double kGainSteps = 0x1p40;

  struct Toll {
    std::int64_t gain = 0;
    Array<Vertex> loners;
    HeldChanges held;
  };

  const MoveJudge& judge_;
  const Graph& graph_;
  Array<Label>& labels_;
  Volumes& volumes_;
  Watcher& watcher_;
  PerWorker<Toll> tolls_;
  double steps_per_tick_;
  bool may_found_sets_ = false;
};

}  // namespace moving_detail

// One turn for each of `vertices`; returns the modularity gained. The watcher decides who goes next:
// it hears of each weighed(vertex, move) and moved(turn, worker), and sets least_gain_share().
template <class Watcher>
double move_once(PhaseContext& context, const Graph& graph, std::span<const Vertex> vertices,
                 Array<Label>& labels, Volumes& volumes, std::span<const Label> bounds, Watcher& watcher) {
  const MoveJudge judge(context, graph, labels, volumes, bounds);
  moving_detail::Rule<Watcher> rule(context.executor(), judge, labels, volumes, watcher);
  Sweep sweep(context, judge, rule);
  sweep.run(vertices);
  sweep.run_one_by_one(rule.let_loners_go());
  return rule.modularity_gained();
}

}  // namespace shoal
