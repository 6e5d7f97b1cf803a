#include "core/metrics/quotient.hpp"

#include "core/graph/build.hpp"
#include "core/graph/row_merge.hpp"
#include "core/phases/aggregation.hpp"
#include "core/phases/volumes.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

struct CrossingEdge {
  Edge sets;
  Ticks ticks;
};

// Each edge is looked at from its larger end. Those of a range are gathered first, so that the labels can be
// asked for ahead, and no branch depends on whether an edge is inside a set.
void add_crossings(const Graph& graph, std::span<const Label> labels, Range range, Array<CrossingEdge>& out) {
  std::size_t room = kArcsAtOnce;
  for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) room += graph.row_size(v);
  Array<Vertex> targets(room);
  Array<Vertex> sources(room);
  Array<std::size_t> starts(range.end - range.begin);
  std::size_t size = 0;
  for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
    const std::span<const Vertex> row = graph.neighbours(v);
    const std::uint32_t lower = count_below_in_row(row, v);
    starts[v - range.begin] = size;
    if (row.empty()) continue;
    std::size_t at = 0;
    do {
      std::memcpy(targets.data() + size + at, row.data() + at, kArcsAtOnce * sizeof(Vertex));
      std::fill_n(sources.data() + size + at, kArcsAtOnce, v);
    } while ((at += kArcsAtOnce) < lower);
    size += lower;
  }
  Array<std::size_t> crossing(size + 1);
  std::size_t count = 0;
  for (std::size_t i = 0; i < size; ++i) {
    prefetch_line(&labels[targets[std::min(i + 32, size - 1)]]);
    crossing[count] = i;
    count += labels[targets[i]] != labels[sources[i]] ? 1 : 0;
  }
  out.resize(count);
  std::transform(crossing.begin(), crossing.begin() + count, out.begin(), [&](std::size_t i) {
    const Vertex v = sources[i];
    const auto [low, high] = std::minmax(labels[v], labels[targets[i]]);
    return CrossingEdge{{low, high},
                        graph.ticks_at(v, static_cast<std::uint32_t>(i - starts[v - range.begin]))};
  });
}

// The crossings are dealt out by their lower set, and tallied there. What is left to sort is then far less.
Graph links_among(const Executor& executor, const Array<CrossingEdge>& crossings, Label count) {
  const auto lower = [](const CrossingEdge& crossing) { return crossing.sets.u; };
  const Array<CrossingEdge> by_set = sorted(
      executor, crossings.size(), [&](std::size_t i) { return crossings[i]; }, lower);
  PerWorker<RatingPool> pools(executor);
  const auto sums =
      collect<CrossingEdge>(executor, count, uneven_grain(count), [&](Range range, Array<CrossingEdge>& out) {
        for (auto set = static_cast<Label>(range.begin); set < range.end; ++set) {
          const std::span own(std::ranges::lower_bound(by_set, set, {}, lower),
                              std::ranges::upper_bound(by_set, set, {}, lower));
          RatingMap ratings = pools[range.worker].open(std::min<std::size_t>(own.size(), count), count,
                                                       executor.cache_bytes());
          for (const auto& [sets, ticks] : own) ratings.add(sets.v, ticks);
          ratings.drain([&](Label other, Ticks ticks) { out.push_back({{set, other}, ticks}); });
        }
      });
  return build_graph(
      executor, count,
      {tabulate(executor, sums.size(), [&](std::size_t i) { return sums[i].sets; }),
       tabulate(executor, sums.size(), [&](std::size_t i) { return static_cast<double>(sums[i].ticks); }),
       Repeats::kAddUp});
}

}  // namespace

// Between large sets there are few edges, and listing those costs less than an aggregation.
Quotient quotient_of(const Executor& executor, const Graph& graph, const Grouping& sets,
                     const Members& members) {
  constexpr std::size_t kLargeSet = 128;
  if (kLargeSet * sets.count > graph.vertex_count()) {
    PhaseContext context(executor, {});
    Graph links = aggregate(context, graph, sets, members);
    Array<Ticks> volumes = tabulate(executor, sets.count, [&](Label set) { return links.degree(set); });
    return {std::move(links), std::move(volumes)};
  }
  const auto crossings = collect<CrossingEdge>(
      executor, graph.slots(), 2 * kMediumGrain,
      [&](Range range, Array<CrossingEdge>& out) { add_crossings(graph, sets.of, range, out); });
  const Volumes volumes(executor, graph, sets.of, sets.count);
  return {links_among(executor, crossings, sets.count), Array<Ticks>(std::span(volumes.data(), sets.count))};
}

}  // namespace shoal
