#include "core/algorithms/dyperm.hpp"

#include <array>

#include "core/algorithms/maxperm.hpp"
#include "core/graph/netting.hpp"

namespace shoal {

void DyPerm::start(const Graph& graph, Grouping initial) {
  communities() = std::move(initial);
  run_maxperm(context(), graph, communities());
}

void DyPerm::prepare_for_changes(const Graph& graph) {
  if (!state_) state_.emplace(executor(), graph, std::move(communities().of));
}

Touched DyPerm::update(Graph& graph, Delta& delta) {
  // Labels are never reused, so now and then the gaps are closed.
  if (label_space() > 2 * std::size_t{graph.slots()} + 1024) {
    communities() = carried_over(graph);
    state_.reset();
  }
  prepare_for_changes(graph);
  graph.apply(executor(), delta);
  state_->add_slots_up_to(graph.slots());
  visited_.resize(graph.slots(), 0);

  for (const RowChange& row : delta.rows) {
    if (row.arrives()) state_->move(row.vertex, communities().count++);
  }
  for (const ArcChange& edge : edges_in_order(executor(), delta)) {
    if (edge.source == edge.target || (edge.before > 0 && edge.after > 0)) continue;
    const bool inner = labels()[edge.source] == labels()[edge.target];
    if (edge.after > 0) {
      state_->link(edge.source, edge.target);
      if (!inner) add_crossing_edge(edge.source, edge.target);
    } else {
      state_->unlink(edge.source, edge.target);
      if (inner) split_if_apart(edge.source, edge.target);
    }
  }
  for (const RowChange& row : delta.rows) {
    if (row.departs()) state_->move(row.vertex, kNone);
  }
  return std::nullopt;
}

// Algorithm 5, tried in both directions.
void DyPerm::add_crossing_edge(Vertex u, Vertex v) {
  const std::array homes{labels()[v], labels()[u]};
  const std::array trials{try_moving(u, homes[0]), try_moving(v, homes[1])};
  const std::size_t better = trials[1].gain > trials[0].gain ? 1 : 0;
  if (trials[better].gain <= kNegligiblePermanence) return;
  for (const Vertex mover : trials[better].movers) state_->move(mover, homes[better]);
}

// Moves `first`, lets its old companions follow while each gains by it, and then puts all back. Only
// the movers and their neighbours can differ, so the two communities' sums are compared on those.
DyPerm::Trial DyPerm::try_moving(Vertex first, Label to) {
  const Label from = labels()[first];
  const std::uint64_t search = ++searches_;
  Trial trial{{first}};
  Array<Vertex> affected{first};
  visited_[first] = search;
  state_->move(first, to);
  for (std::size_t next = 0; next < trial.movers.size(); ++next) {
    for (const Vertex u : state_->graph().neighbours(trial.movers[next])) {
      if ((labels()[u] != from && labels()[u] != to) || !is_first_visit(u, search)) continue;
      affected.push_back(u);
      if (labels()[u] == to) continue;
      const double staying = state_->terms(u).permanence();
      state_->move(u, to);
      if (state_->terms(u).permanence() > staying + kNegligiblePermanence) {
        trial.movers.push_back(u);
      } else {
        state_->move(u, from);
      }
    }
  }

  const auto summed = [&] {
    const auto permanence = [&](std::size_t i) { return state_->terms(affected[i]).permanence(); };
    return reduce(executor(), affected.size(), kMediumGrain, permanence, std::plus<>{});
  };
  trial.gain = summed();
  for (const Vertex mover : trial.movers) state_->move(mover, from);
  trial.gain -= summed();
  return trial;
}

// Algorithm 7. The two ends search in turn, so a split costs only as much as its smaller side.
void DyPerm::split_if_apart(Vertex u, Vertex v) {
  struct Side {
    Array<Vertex> found;
    std::uint64_t search;
    std::size_t next = 0;
    std::size_t work = 0;
  };
  std::array sides{Side{{u}, searches_ + 1}, Side{{v}, searches_ + 2}};
  searches_ += 2;
  for (const Side& side : sides) visited_[side.found[0]] = side.search;
  const SortedGraph& graph = state_->graph();
  const auto work_after_next = [&](const Side& side) {
    return side.work + graph.degree(side.found[side.next]);
  };
  for (;;) {
    const std::size_t turn = work_after_next(sides[1]) < work_after_next(sides[0]) ? 1 : 0;
    Side& side = sides[turn];
    side.work = work_after_next(side);
    for (const Vertex z : graph.neighbours(side.found[side.next++])) {
      if (labels()[z] != labels()[u]) continue;
      if (visited_[z] == sides[1 - turn].search) return;
      if (is_first_visit(z, side.search)) side.found.push_back(z);
    }
    if (side.next < side.found.size()) continue;
    const Label fresh = communities().count++;
    for (const Vertex member : side.found) state_->move(member, fresh);
    return;
  }
}

}  // namespace shoal
