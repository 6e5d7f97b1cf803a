#include "core/algorithms/dynamo.hpp"

#include <utility>

#include "core/metrics/modularity.hpp"
#include "core/phases/aggregation.hpp"
#include "core/phases/multilevel.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

struct Pair {
  Edge edge;
  double weight;
};

// Applies the six rules. Each only sets flags or proposes a pair, so the rows can go in any order.
class Planner {
 public:
  Planner(PhaseContext& context, const Graph& graph, const Grouping& communities, const Delta& delta)
      : graph_(graph),
        communities_(communities),
        delta_(delta),
        resolution_(context.resolution()),
        seed_(context.draw()),
        between_(aggregate(context, graph, communities, list_members(context.executor(), communities))),
        dissolved_(communities.count, 0),
        comes_or_goes_(filled<std::uint8_t>(context.executor(), delta.slots, 0)) {
    between_.sort_rows(context.executor());
    for_each_index(context.executor(), delta.rows.size(), [&](std::size_t i) {
      comes_or_goes_[delta.rows[i].vertex] = delta.rows[i].arrives() || delta.rows[i].departs() ? 1 : 0;
    });
  }

  void plan_row(const RowDelta& row, Array<Pair>& pairs) {
    if (row.arrives()) return plan_arrival(row, pairs);
    bool unsettled = row.departs();
    for (const ArcDelta& arc : delta_.arcs_of(row)) {
      if (comes_or_goes_[arc.source] != 0 || comes_or_goes_[arc.target] != 0) continue;
      if (arc.after < arc.before) {
        // A weaker edge between communities only strengthens them (Proposition 6).
        unsettled = unsettled || community(arc.source) == community(arc.target);
      } else if (arc.is_forward() && binds(arc)) {
        dissolve(arc.source);
        dissolve(arc.target);
        pairs.push_back({{arc.source, arc.target}, arc.after - arc.before});
      }
    }
    if (!unsettled) return;
    dissolve(row.vertex);
    for (const Vertex neighbour : graph_.neighbours(row.vertex)) dissolve(neighbour);
  }

  // Heavier additions first, and ties by lot.
  bool precedes(const Pair& a, const Pair& b) const {
    return a.weight != b.weight ? a.weight > b.weight : lot(a.edge) < lot(b.edge);
  }

  Array<std::uint8_t> take_dissolved() { return std::move(dissolved_); }

 private:
  Label community(Vertex v) const { return v < graph_.slots() ? communities_.of[v] : kNone; }
  std::uint64_t lot(Edge edge) const { return mix(seed_, pack(edge.u, edge.v)); }

  void dissolve(Vertex member) {
    if (community(member) != kNone) atomics::store(dissolved_[community(member)], 1);
  }

  void plan_arrival(const RowDelta& row, Array<Pair>& pairs) {
    std::optional<Pair> heaviest;
    for (const ArcDelta& arc : delta_.arcs_of(row)) {
      if (arc.target == arc.source) continue;
      dissolve(arc.target);
      const Pair pair{{arc.source, arc.target}, arc.after};
      if (!heaviest || precedes(pair, *heaviest)) heaviest = pair;
    }
    if (heaviest) pairs.push_back(*heaviest);
  }

  bool binds(const ArcDelta& arc) const {
    const Label a = community(arc.source);
    const Label b = community(arc.target);
    return a == b ||
           merging_pays(between_.weight(a, b), graph_.scale().unrounded(arc.after - arc.before),
                        static_cast<double>(between_.degree(a)), static_cast<double>(between_.degree(b)),
                        static_cast<double>(graph_.volume()), resolution_);
  }

  const Graph& graph_;
  const Grouping& communities_;
  const Delta& delta_;
  double resolution_;
  std::uint64_t seed_;
  Graph between_;
  Array<std::uint8_t> dissolved_;
  Array<std::uint8_t> comes_or_goes_;
};

}  // namespace

DynamoPlan plan_dynamo(PhaseContext& context, const Graph& graph, const Grouping& communities,
                       const Delta& delta) {
  Planner planner(context, graph, communities, delta);
  auto proposed =
      collect<Pair>(context.executor(), delta.rows.size(), kHeavyGrain, [&](Range range, auto& out) {
        for (std::size_t i = range.begin; i < range.end; ++i) planner.plan_row(delta.rows[i], out);
      });
  std::ranges::sort(proposed, [&](const Pair& a, const Pair& b) { return planner.precedes(a, b); });

  DynamoPlan plan{planner.take_dissolved(), {}};
  Array<std::uint8_t> paired = filled<std::uint8_t>(context.executor(), delta.slots, 0);
  for (const auto& [edge, weight] : proposed) {
    if (edge.u == edge.v || paired[edge.u] != 0 || paired[edge.v] != 0) continue;
    paired[edge.u] = paired[edge.v] = 1;
    plan.pairs.push_back(edge);
  }
  return plan;
}

void Dynamo::start(const Graph& graph, Grouping initial) {
  communities() = std::move(initial);
  run_louvain(context(), graph, communities());
}

Touched Dynamo::update(Graph& graph, Delta& delta) {
  const DynamoPlan plan = plan_dynamo(context(), graph, communities(), delta);
  graph.apply(executor(), delta);

  const Array<Label>& former = labels();
  Array<Label> intermediate = tabulate(executor(), graph.slots(), [&](Vertex v) {
    return v >= former.size() || former[v] == kNone || plan.dissolved[former[v]] != 0 ? kNone : former[v];
  });
  const auto pairs = static_cast<Label>(plan.pairs.size());
  for_each_index(executor(), pairs, [&](Label i) {
    intermediate[plan.pairs[i].u] = intermediate[plan.pairs[i].v] = label_space() + i;
  });
  start(graph, complete(executor(), graph, std::move(intermediate), label_space() + pairs));
  if (restart_below_ && modularity(graph) < *restart_below_) start(graph, singletons(graph));
  return std::nullopt;
}

}  // namespace shoal
