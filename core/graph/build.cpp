#include "core/graph/build.hpp"

#include <cmath>
#include <utility>

#include "parallel/sort.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

struct PlainArc {
  std::uint64_t ends;
  static constexpr double weight = 1;
};

struct WeightedArc {
  std::uint64_t ends;
  double weight;
};

// Calls visit(target, weight) for each distinct target among the sorted arcs of one vertex.
template <class Arc, class Visit>
void merge_repeats(std::span<const Arc> arcs, Repeats repeats, const Visit& visit) {
  for (std::size_t i = 0; i < arcs.size();) {
    const std::uint64_t ends = arcs[i].ends;
    double weight = 0;
    for (; i < arcs.size() && arcs[i].ends == ends; ++i) weight += arcs[i].weight;
    if (weight == 0 || low_half(ends) == kNone) continue;
    if (std::isinf(weight))
      throw InputError("the weights of one pair add up past the largest number there is");
    visit(low_half(ends), repeats == Repeats::kAddUp ? weight : 1);
  }
}

template <class Arc>
Graph lay_out(const Executor& executor, Vertex slots, Array<Arc> arcs, Repeats repeats) {
  const auto source = [&](std::size_t i) { return high_half(arcs[i].ends); };
  const Array<std::size_t> starts = run_starts(executor, arcs.size(), source);
  const std::size_t runs = starts.size() - 1;
  const auto arcs_of = [&](std::size_t run) {
    return std::span<const Arc>(arcs.begin() + starts[run], arcs.begin() + starts[run + 1]);
  };

  Array<Row> rows = filled(executor, slots, Row{});
  const auto measure = [&](std::size_t run) {
    WeightKind kind = WeightKind::kUnit;
    std::uint32_t size = 0;
    merge_repeats(arcs_of(run), repeats, [&](Vertex, double weight) {
      kind = wider(kind, kind_of(weight));
      ++size;
    });
    rows[source(starts[run])].capacity = laid_out_capacity(size);
    return kind;
  };
  const std::size_t grain = std::min(kMediumGrain, 1 + runs * kLightGrain / (arcs.size() + 1));
  const WeightKind kind = reduce(executor, runs, grain, measure, wider);
  const auto capacity = [&](Vertex v) { return rows[v].capacity; };
  const auto place = [&](Vertex v, std::size_t offset) { rows[v].offset = offset; };
  ArcStore store(kind, scan(executor, slots, capacity, place));

  for_each_index(executor, runs, grain, [&](std::size_t run) {
    Row& row = rows[source(starts[run])];
    merge_repeats(arcs_of(run), repeats,
                  [&](Vertex target, double weight) { store.set(row.offset + row.size++, target, weight); });
  });
  arcs = {};
  return {executor, std::move(rows), std::move(store)};
}

template <class Arc, class MakeArc>
Graph build_from(const Executor& executor, Vertex slots, EdgeList& list, const MakeArc& make_arc) {
  const auto arc = [&](std::size_t i) {
    const Edge edge = list.edges[i / 2];
    // A self-loop has one arc; its mirror image is marked to be passed over.
    const std::uint64_t mirror = pack(edge.v, edge.u == edge.v ? kNone : edge.u);
    return make_arc(i % 2 == 0 ? pack(edge.u, edge.v) : mirror, i / 2);
  };
  Array<Arc> arcs = sorted(executor, 2 * list.edges.size(), arc, [](const Arc& made) { return made.ends; });
  list.edges = {};
  list.weights = {};
  return lay_out(executor, slots, std::move(arcs), list.repeats);
}

}  // namespace

Graph build_graph(const Executor& executor, Vertex slots, EdgeList list) {
  if (list.weights.empty()) {
    return build_from<PlainArc>(executor, slots, list,
                                [](std::uint64_t ends, std::size_t) { return PlainArc{ends}; });
  }
  return build_from<WeightedArc>(executor, slots, list, [&](std::uint64_t ends, std::size_t edge) {
    return WeightedArc{ends, list.weights[edge]};
  });
}

}  // namespace shoal
