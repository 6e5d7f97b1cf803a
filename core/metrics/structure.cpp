#include "core/metrics/structure.hpp"

#include <cmath>

#include "core/phases/labels.hpp"
#include "parallel/intersect.hpp"
#include "parallel/union_find.hpp"

namespace shoal {

double overlapping_modularity(const Executor& executor, const Graph& graph, const Cover& cover,
                              double resolution) {
  if (graph.volume() == 0) return 0;
  const auto volume = static_cast<double>(graph.volume());
  const auto share = [&](Vertex v) {
    return 1 / static_cast<double>(std::max<std::size_t>(1, cover.of(v).size()));
  };
  const auto inner_of = [&](Vertex v) {
    double inner = 0;
    graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
      inner += static_cast<double>(ticks) * (u == v ? 2 : 1) * share(u) *
               static_cast<double>(count_common(cover.of(v), cover.of(u)));
    });
    return inner * share(v);
  };
  Array<double> shares(cover.count, 0);
  for (Vertex v = 0; v < graph.slots(); ++v) {
    for (const Label label : cover.of(v))
      shares[label] += static_cast<double>(graph.degree(v)) * share(v) / volume;
  }
  const double expected =
      sum(executor, cover.count, [&](Label label) { return shares[label] * shares[label]; });
  return reduce(executor, graph.slots(), kMediumGrain, inner_of, std::plus<>{}) / volume -
         resolution * expected;
}

double mean_conductance(const Executor& executor, const Graph& graph, const Cover& cover) {
  Volumes volumes(filled<Ticks>(executor, cover.count, 0));
  Volumes inner(filled<Ticks>(executor, cover.count, 0));
  for_each_range(executor, graph.slots(), 4 * kMediumGrain, [&](Range range) {
    VolumeBuffer of_volumes;
    VolumeBuffer of_inner;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      const std::span<const Label> own = cover.of(v);
      for (const Label label : own) of_volumes.add(volumes, label, graph.degree(v));
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
        for_each_common(own, cover.of(u), [&](std::size_t at, std::size_t) {
          of_inner.add(inner, own[at], u == v ? 2 * ticks : ticks);
        });
      });
    }
    of_volumes.flush(volumes);
    of_inner.flush(inner);
  });
  const double total = sum(executor, cover.count, [&](Label label) {
    const Ticks smaller = std::min(volumes[label], graph.volume() - volumes[label]);
    return smaller == 0 ? 0
                        : static_cast<double>(volumes[label] - inner[label]) / static_cast<double>(smaller);
  });
  const std::size_t with_edges =
      sum(executor, cover.count, [&](Label label) { return volumes[label] > 0 ? 1U : 0U; });
  return total / static_cast<double>(std::max<std::size_t>(1, with_edges));
}

// Each membership is an item, and an edge ties its ends' memberships of the same community.
std::size_t count_disconnected(const Executor& executor, const Graph& graph, const Cover& cover) {
  if (cover.labels.size() >= kNone) throw InputError("there are more than 4,294,967,294 memberships");
  const auto memberships = static_cast<std::uint32_t>(cover.labels.size());
  UnionFind pieces(executor, memberships);
  for_each_index(executor, graph.slots(), kMediumGrain, [&](Vertex v) {
    for (const Vertex u : graph.neighbours(v)) {
      if (u >= v) continue;
      for_each_common(cover.of(v), cover.of(u), [&](std::size_t at_v, std::size_t at_u) {
        pieces.unite(static_cast<std::uint32_t>(cover.starts[v] + at_v),
                     static_cast<std::uint32_t>(cover.starts[u] + at_u));
      });
    }
  });
  Array<std::uint32_t> piece_counts(cover.count, 0);
  for (std::uint32_t item = 0; item < memberships; ++item)
    piece_counts[cover.labels[item]] += pieces.root(item) == item ? 1 : 0;
  return static_cast<std::size_t>(
      std::ranges::count_if(piece_counts, [](std::uint32_t count) { return count > 1; }));
}

}  // namespace shoal
