#include "core/algorithms/local_rules.hpp"

#include <utility>

#include "core/phases/multilevel.hpp"
#include "parallel/sort.hpp"

namespace shoal {

void LocalRules::start(const Graph& graph, Grouping initial) {
  communities() = std::move(initial);
  run_louvain(context(), graph, communities());
  recount(graph);
}

void LocalRules::resume(const Graph& graph, const Cover& cover, std::uint64_t draws) {
  Algorithm::resume(graph, cover, draws);
  recount(graph);
}

void LocalRules::recount(const Graph& graph) {
  hub_ties_ = {};
  volumes_ = Volumes(executor(), graph, labels(), label_space());
  sums_ = modularity_sums(executor(), graph, labels(), label_space());
}

Label LocalRules::take_label() {
  ++communities().count;
  return volumes_.take_label();
}

void LocalRules::admit(const Delta& delta) {
  communities().of.resize(delta.slots, kNone);
  is_waiting_.resize(delta.slots, 0);
  for (const RowDelta& row : delta.rows) {
    if (!row.arrives()) continue;
    communities().of[row.vertex] = take_label();
    touched_.push_back(row.vertex);
  }
}

Touched LocalRules::dismiss(const Graph& graph, const Delta& delta) {
  for (const RowDelta& row : delta.rows) {
    if (row.size_after > 0) continue;
    // A vertex that has lost its last edge is on its own.
    communities().of[row.vertex] = row.present_after() ? take_label() : kNone;
    touched_.push_back(row.vertex);
  }
  Array<Vertex> touched = std::move(touched_);
  if (has_many_gaps(graph)) {
    communities() = carried_over(graph);
    recount(graph);
    return std::nullopt;
  }
  sort_unique(executor(), touched);
  return touched;
}

void LocalRules::count_changes(const Graph& graph, std::span<const ArcDelta> arcs, const TickScale& scale) {
  if (graph.scale().exponent() != scale.exponent()) return recount(graph);
  for (const ArcDelta& arc : arcs) {
    if (arc.source != arc.target) hub_ties_.add(arc.source, labels()[arc.target], arc.degree_gained(scale));
    sums_.add_volume(volumes_[labels()[arc.source]], arc.degree_gained(scale));
    if (labels()[arc.source] == labels()[arc.target]) sums_.inner += arc.degree_gained(scale);
  }
}

void LocalRules::move(const Graph& graph, Vertex v, Label to) {
  Array<Label>& own = communities().of;
  const Label from = own[v];
  graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
    if (u == v) return;
    sums_.inner += 2 * ticks * (static_cast<int>(own[u] == to) - static_cast<int>(own[u] == from));
    hub_ties_.add(u, from, -ticks);
    hub_ties_.add(u, to, ticks);
  });
  sums_.add_volume(volumes_[from], -graph.degree(v));
  sums_.add_volume(volumes_[to], graph.degree(v));
  own[v] = to;
  touched_.push_back(v);
}

Ticks LocalRules::pull_of(const Graph& graph, Vertex v, Label to) {
  Ticks pull = 0;
  const auto count = [&](Label label, Ticks ticks) {
    pull += ticks * (static_cast<int>(label == to) - static_cast<int>(label == labels()[v]));
  };
  if (!HubTies::is_hub(executor(), graph, v)) {
    graph.for_each_arc(v, [&](Vertex u, Ticks ticks) { count(labels()[u], u == v ? 0 : ticks); });
    return pull;
  }
  const HubTies::Ties& ties = hub_ties_.of(graph, labels(), v);
  for (const Label label : {to, labels()[v]}) {
    if (const auto tie = ties.find(label); tie != ties.end()) count(label, tie->second);
  }
  return pull;
}

// Of equals the lowest label wins, since the ties are in no lasting order.
Rating LocalRules::best_move_of_hub(const Graph& graph, Vertex hub) {
  const Label own = labels()[hub];
  const Gains gains(context().penalty(graph), graph.degree(hub), volumes_[own]);
  Rating best{kNone, gains.value_alone()};
  Ticks inside = 0;
  for (const auto& [label, ticks] : hub_ties_.of(graph, labels(), hub)) {
    const double value = gains.value(ticks, volumes_[label]);
    if (label == own) {
      inside = ticks;
    } else if (value > best.gain || (value == best.gain && label < best.to)) {
      best = {label, value};
    }
  }
  return {best.to, best.gain - gains.value_staying(inside)};
}

// Every move raises the modularity, so this ends.
void LocalRules::settle(const Graph& graph, Array<Vertex> waiting, FunctionRef<bool(Vertex)> is_wanted) {
  const MoveRater rater(context(), graph, labels(), volumes_);
  for (const Vertex v : waiting) is_waiting_[v] = 1;
  while (!waiting.empty()) {
    executor().check_stop();
    for (const Vertex v : std::exchange(waiting, {})) {
      is_waiting_[v] = 0;
      if (graph.row_size(v) == 0 || !is_wanted(v)) continue;
      const Rating best =
          HubTies::is_hub(executor(), graph, v) ? best_move_of_hub(graph, v) : rater.best_move(v);
      if (best.to == kNone || !rater.is_worthwhile(v, best)) continue;
      move(graph, v, best.to);
      for (const Vertex u : graph.neighbours(v)) {
        if (labels()[u] != best.to && std::exchange(is_waiting_[u], 1) == 0) waiting.push_back(u);
      }
    }
  }
}

}  // namespace shoal
