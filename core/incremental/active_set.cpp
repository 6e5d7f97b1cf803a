#include "core/incremental/active_set.hpp"

#include <utility>

#include "core/phase.hpp"
#include "core/phases/local_moving.hpp"
#include "core/phases/row_visits.hpp"

namespace shoal {
namespace {

Ticks slack_for(const Graph& graph, Vertex v, double margin) {
  return static_cast<Ticks>(std::clamp(margin, 0.0, static_cast<double>(graph.degree(v))));
}

}  // namespace

class ActiveSet::Activator {
 public:
  Activator(const PhaseContext& context, ActiveSet& set, const Graph& graph)
      : set_(set), graph_(graph), price_(context.vertex_price()), locals_(context.executor()) {}

  static constexpr bool kWithLeaves = true;
  // A slack outlasts the step, and so would a move that it had missed.
  static constexpr bool kMayLag = false;
  double least_gain_share() const { return price_; }

  // A neighbour may move while the row is being read. Either the rating sees that, or the neighbour's charge
  // finds no slack, and then both activates the vertex again and stays on its account.
  void begin_rating(Vertex v) { std::atomic_ref(set_.slack_[v]).exchange(0, std::memory_order_acq_rel); }

  // With whole weights, a margin just short of a tick is a tick less the effect of the volumes, and counts as
  // one.
  void rated(Vertex v, Rating rating) {
    const double margin = 0.1 + price_ * static_cast<double>(graph_.degree(v)) - rating.gain;
    atomics::add(set_.slack_[v], slack_for(graph_, v, margin));
  }

  void moved(const Move& move, const Label* labels, int worker) {
    Local& local = locals_[worker];
    local.moves.push_back(move);
    graph_.for_each_arc(move.vertex, [&](Vertex u, Ticks ticks) {
      const Label label = atomics::load(labels[u]);
      if (label == move.to) return;
      if (set_.uses_up_slack(u, label == move.from ? 2 * ticks : ticks)) local.active.push_back(u);
    });
  }

  void hand_over(const Executor& executor, Array<Vertex>& moved, Array<Label>& affected) {
    const Array<Move> moves = join(executor, locals_, &Local::moves);
    append(executor, moved, tabulate(executor, moves.size(), [&](std::size_t i) { return moves[i].vertex; }));
    append(executor, affected, tabulate(executor, 2 * moves.size(), [&](std::size_t i) {
             return i % 2 == 0 ? moves[i / 2].from : moves[i / 2].to;
           }));
    set_.active_ = join(executor, locals_, &Local::active);
  }

 private:
  struct Local {
    Array<Move> moves;
    Array<Vertex> active;
  };

  ActiveSet& set_;
  const Graph& graph_;
  double price_;
  PerWorker<Local> locals_;
};

ActiveSet::ActiveSet(PhaseContext& context, const Graph& graph, std::span<const Label> labels,
                     Array<Ticks>& inner)
    : slack_(graph.slots()) {
  PerWorker<Array<Vertex>> scratch(context.executor());
  for_each_range(context.executor(), graph.slots(), vertex_grain(graph), [&](Range range) {
    auto rows = rows_of_slots(graph, range.begin, range.end, scratch[range.worker]);
    VolumeBuffer held;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      Lookahead lookahead = rows.next();
      Ticks inside = 0;
      Ticks outside = 0;
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
        prefetch_line(&labels[lookahead.far()]);
        lookahead.advance();
        inside += ticks * static_cast<Ticks>(labels[u] == labels[v] && u != v);
        outside += ticks * static_cast<Ticks>(labels[u] != labels[v]);
      });
      if (labels[v] != kNone) held.add(inner, labels[v], graph.degree(v) - outside);
      // Another objective's margins have to be rated.
      slack_[v] = context.objective() == nullptr ? inside - outside : 0;
    }
    held.flush(inner);
  });
  // Its leaves would go with it.
  for_each_index(context.executor(), graph.slots(), [&](Vertex v) {
    if (graph.row_size(v) == 1) atomics::add(slack_[graph.neighbours(v)[0]], -graph.degree(v));
  });
  for_each_index(context.executor(), graph.slots(),
                 [&](Vertex v) { slack_[v] = slack_for(graph, v, static_cast<double>(slack_[v])); });
}

void ActiveSet::charge_moved(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                             std::span<const Vertex> moved) {
  active_.append(visit_rows<Vertex>(executor, graph, moved, slack_, [&](Vertex v, Array<Vertex>& out) {
    Ticks outside = 0;
    graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
      if (labels[u] == labels[v]) return;
      outside += ticks;
      if (uses_up_slack(u, 2 * ticks)) out.push_back(u);
    });
    if (outside > 0 && uses_up_slack(v, 2 * outside)) out.push_back(v);
  }));
}

void ActiveSet::move_active(PhaseContext& context, const Graph& graph, Array<Label>& labels, Volumes& volumes,
                            Array<Vertex>& moved, Array<Label>& affected) {
  const Executor& executor = context.executor();
  const auto phase = executor.enter(Phase::kMoving);
  Activator activator(context, *this, graph);
  for (int done = 0; done < tuning::kMostSweeps && !active_.empty(); ++done) {
    Array<Vertex> active = std::move(active_);
    sort_unique(executor, active);
    move_once(context, MoveRater(context, graph, labels, volumes), active, labels, volumes, activator);
    activator.hand_over(executor, moved, affected);
  }
  // Whoever is left has no slack, and is back with the next change against it.
  active_ = {};
}

void ActiveSet::rescale(const Executor& executor, int exponent) {
  for_each_index(executor, slack_.size(),
                 [&](std::size_t v) { slack_[v] = shifted_ticks(slack_[v], exponent); });
}

}  // namespace shoal
