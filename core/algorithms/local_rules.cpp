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
  for (const RowChange& row : delta.rows) {
    if (!row.arrives()) continue;
    communities().of[row.vertex] = take_label();
    touched_.push_back(row.vertex);
  }
}

Touched LocalRules::dismiss(const Graph& graph, const Delta& delta) {
  for (const RowChange& row : delta.rows) {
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

void LocalRules::count_changes(const Graph& graph, std::span<const ArcChange> arcs, const TickScale& scale) {
  if (graph.scale().exponent() != scale.exponent()) return recount(graph);
  for (const ArcChange& arc : arcs) {
    sums_.add_volume(volumes_[labels()[arc.source]], arc.degree_gained(scale));
    if (labels()[arc.source] == labels()[arc.target]) sums_.inner += arc.degree_gained(scale);
  }
}

void LocalRules::move(const Graph& graph, Vertex v, Label to) {
  Array<Label>& own = communities().of;
  const Label from = own[v];
  graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
    if (u != v)
      sums_.inner += 2 * ticks * (static_cast<int>(own[u] == to) - static_cast<int>(own[u] == from));
  });
  sums_.add_volume(volumes_[from], -graph.degree(v));
  sums_.add_volume(volumes_[to], graph.degree(v));
  own[v] = to;
  touched_.push_back(v);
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
      const Rating best = rater.best_move(v);
      if (best.to == kNone || !rater.is_worthwhile(v, best)) continue;
      move(graph, v, best.to);
      for (const Vertex u : graph.neighbours(v)) {
        if (labels()[u] != best.to && std::exchange(is_waiting_[u], 1) == 0) waiting.push_back(u);
      }
    }
  }
}

}  // namespace shoal
