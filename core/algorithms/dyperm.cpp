#include "core/algorithms/dyperm.hpp"

#include <array>

#include "core/algorithms/maxperm.hpp"
#include "core/graph/netting.hpp"

namespace shoal {
namespace {

// Means are sums of rounded terms.
constexpr double kNegligibleMean = 1e-8;

}  // namespace

void DyPerm::start(const Graph& graph, Grouping initial) {
  communities() = std::move(initial);
  run_maxperm(context(), graph, communities());
}

void DyPerm::prepare_for_changes(const Graph& graph) {
  if (state_) return;
  state_.emplace(executor(), graph, std::move(communities().of));
  means_.emplace(executor(), *state_, label_space());
}

Touched DyPerm::update(Graph& graph, Delta& delta) {
  if (has_many_gaps(graph)) {
    communities() = carried_over(graph);
    state_.reset();
  }
  prepare_for_changes(graph);
  graph.apply(executor(), delta);
  state_->add_slots_up_to(graph.slots());
  means_->add_slots_up_to(graph.slots());
  visited_.resize(graph.slots(), 0);

  for (const RowDelta& row : delta.rows) {
    if (row.arrives()) move(row.vertex, communities().count++);
  }
  for (const ArcDelta& edge : edges_in_order(executor(), delta)) {
    executor().check_stop();
    if (edge.source == edge.target || (edge.before > 0 && edge.after > 0)) continue;
    const bool inner = labels()[edge.source] == labels()[edge.target];
    set_edge(edge.source, edge.target, edge.after > 0);
    if (edge.after > 0 && !inner) weigh_crossing_edge(edge.source, edge.target);
    if (edge.after == 0 && inner) split_if_apart(edge.source, edge.target);
  }
  for (const RowDelta& row : delta.rows) {
    if (row.departs()) move(row.vertex, kNone);
  }
  return std::nullopt;
}

void DyPerm::move(Vertex v, Label to) {
  state_->move(v, to);
  means_->mark(v);
  for (const Vertex u : state_->graph().neighbours(v)) means_->mark(u);
}

// An edge matters to its ends, and inside a community also to the third corners of its triangles.
void DyPerm::set_edge(Vertex u, Vertex v, bool is_there) {
  means_->mark(u);
  means_->mark(v);
  for (const Vertex corner : is_there ? state_->link(u, v) : state_->unlink(u, v)) means_->mark(corner);
}

// Algorithm 5, tried in both directions.
void DyPerm::weigh_crossing_edge(Vertex u, Vertex v) {
  const std::array homes{labels()[v], labels()[u]};
  const std::array trials{try_moving(u, homes[0]), try_moving(v, homes[1])};
  const std::size_t better = trials[1].means > trials[0].means + kNegligibleMean ? 1 : 0;
  if (trials[better].movers.empty()) return;
  // The moves must beat the means without the edge. Few edges get this far, so only now are those found.
  set_edge(u, v, false);
  const double before = sum_of_means(homes[0], homes[1]);
  set_edge(u, v, true);
  if (trials[better].means <= before + kNegligibleMean) return;
  for (const Vertex mover : trials[better].movers) move(mover, homes[better]);
}

// Moves `first` if it gains, lets its old companions follow while each gains by it, and then puts all back.
DyPerm::Trial DyPerm::try_moving(Vertex first, Label to) {
  const auto gains = [&](Vertex v) {
    return state_->would_exceed(v, to, state_->terms(v).as_in_dyperm() + kNegligiblePermanence);
  };
  if (!gains(first)) return {};
  const Label from = labels()[first];
  const std::uint64_t search = ++searches_;
  Trial trial{{first}};
  visited_[first] = search;
  move(first, to);
  for (std::size_t next = 0; next < trial.movers.size(); ++next) {
    for (const Vertex u : state_->graph().neighbours(trial.movers[next])) {
      if (labels()[u] != from || !is_first_visit(u, search) || !gains(u)) continue;
      move(u, to);
      trial.movers.push_back(u);
    }
  }
  trial.means = sum_of_means(from, to);
  for (const Vertex mover : trial.movers) move(mover, from);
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
    return split_off(side.found);
  }
}

// A vertex without edges always goes, and a larger piece if the two means add up to more than the one.
void DyPerm::split_off(std::span<const Vertex> piece) {
  const Label whole = labels()[piece[0]];
  const double before = means_->mean(*state_, whole);
  const Label fresh = communities().count++;
  for (const Vertex member : piece) move(member, fresh);
  if (state_->graph().degree(piece[0]) == 0 || sum_of_means(whole, fresh) > before + kNegligibleMean) return;
  for (const Vertex member : piece) move(member, whole);
}

}  // namespace shoal
