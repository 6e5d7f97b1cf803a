#include "core/graph/edge_filter.hpp"

#include "core/graph/build.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// A window's sums of fractions are off by up to this share, so 0.6 + 0.3 - 0.6 may be less than 0.3.
constexpr double kRoundingShare = 1e-9;

bool is_light(double weight, double least) {
  return weight < least &&
         (weight < least * (1 - kRoundingShare) || kind_of(weight) != WeightKind::kFractional);
}

double shown_weight(const Graph& whole, Vertex u, Vertex v, double weight, const FilterOptions& options) {
  if (weight == 0 || is_light(weight, options.min_weight) ||
      std::max(whole.row_size(u), whole.row_size(v)) > options.max_degree)
    return 0;
  return options.unweighted ? 1 : weight;
}

SlotEdit shown_arc(const Graph& whole, Vertex v, std::uint32_t position, const FilterOptions& options) {
  const Vertex u = whole.neighbours(v)[position];
  return {Op::kSetWeight, v, u, shown_weight(whole, v, u, whole.weight_at(v, position), options)};
}

}  // namespace

Graph filtered(const Executor& executor, const Graph& whole, const FilterOptions& options) {
  const Batch shown = collect<SlotEdit>(executor, whole.slots(), kMediumGrain, [&](Range range, Batch& out) {
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      for (std::uint32_t at = 0; at < whole.row_size(v); ++at) {
        if (const SlotEdit arc = shown_arc(whole, v, at, options); arc.u <= arc.v && arc.weight > 0)
          out.push_back(arc);
      }
    }
  });
  Graph graph = build_graph(
      executor, whole.slots(),
      {tabulate(executor, shown.size(),
                [&](std::size_t i) {
                  return Edge{shown[i].u, shown[i].v};
                }),
       tabulate(executor, shown.size(), [&](std::size_t i) { return shown[i].weight; }), Repeats::kAddUp});
  graph.declare(select(executor, whole.slots(), [&](Vertex v) {
    return whole.declared(v) && whole.row_size(v) <= options.max_degree;
  }));
  return graph;
}

Batch filtered(const Executor& executor, const Graph& whole, const Delta& delta,
               const FilterOptions& options) {
  return collect<SlotEdit>(executor, delta.rows.size(), kMediumGrain, [&](Range range, Batch& out) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const RowDelta& row = delta.rows[i];
      std::uint32_t size_before = row.size_after;
      for (const ArcDelta& arc : delta.arcs_of(row)) {
        size_before += (arc.after == 0 ? 1U : 0U) - (arc.before == 0 ? 1U : 0U);
        if (!arc.is_forward()) continue;
        out.push_back({Op::kSetWeight, arc.source, arc.target,
                       shown_weight(whole, arc.source, arc.target, arc.after, options)});
      }
      const bool is_hub = row.size_after > options.max_degree;
      out.push_back({row.declared_after && !is_hub ? Op::kAddVertex : Op::kUndeclare, row.vertex});
      if (is_hub == (size_before > options.max_degree)) continue;
      for (std::uint32_t at = 0; at < row.size_after; ++at)
        out.push_back(shown_arc(whole, row.vertex, at, options));
    }
  });
}

Array<Vertex> hidden_hubs(const Executor& executor, const Graph& whole, const FilterOptions& options) {
  if (options.max_degree >= whole.slots()) return {};
  return select(executor, whole.slots(), [&](Vertex v) { return whole.row_size(v) > options.max_degree; });
}

Array<WeightEdit> filtered_weights(const Executor& executor, const Graph& whole,
                                   std::span<const WeightEdit> absorbed, std::span<const Vertex> hubs_before,
                                   const FilterOptions& options) {
  const Array<Vertex> hubs = hidden_hubs(executor, whole, options);
  Array<Vertex> turned;
  std::ranges::set_symmetric_difference(hubs_before, hubs, std::back_inserter(turned));
  Array<std::uint64_t> edges = tabulate(executor, absorbed.size(), [&](std::size_t i) {
    return pack(absorbed[i].smaller, absorbed[i].larger);
  });
  for (const Vertex v : turned) {
    for (const Vertex u : whole.neighbours(v)) edges.push_back(pack(std::min(u, v), std::max(u, v)));
  }
  sort_unique(executor, edges);
  return tabulate(executor, edges.size(), [&](std::size_t i) {
    if (i + 16 < edges.size()) whole.prefetch_row(low_half(edges[i + 16]));
    const Vertex u = high_half(edges[i]);
    const Vertex v = low_half(edges[i]);
    return WeightEdit{u, v, shown_weight(whole, u, v, whole.weight(u, v), options)};
  });
}

}  // namespace shoal
