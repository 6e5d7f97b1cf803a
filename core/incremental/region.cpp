#include "core/incremental/region.hpp"

#include <unordered_set>

#include "core/graph/row_merge.hpp"
#include "core/phases/row_visits.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// An arc that leaves the region.
struct Crossing {
  Label label;
  Vertex source;
  std::size_t arc;
};

struct SharedVolume {
  Label found;
  Label former;
  Ticks ticks;
};

// Sums the entries that have the same two labels.
Array<SharedVolume> add_up(const Executor& executor, Array<SharedVolume> entries) {
  const auto both = [](const SharedVolume& entry) { return pack(entry.found, entry.former); };
  sort_by_key(executor, entries, both);
  const auto starts = run_starts(executor, entries.size(), [&](std::size_t i) { return both(entries[i]); });
  return tabulate(executor, starts.size() - 1, [&](std::size_t run) {
    SharedVolume total = entries[starts[run]];
    for (std::size_t i = starts[run] + 1; i < starts[run + 1]; ++i) total.ticks += entries[i].ticks;
    return total;
  });
}

// Nearly every set shares more with one former set than either does with any other, and would get its label
// whatever else happens. Returns the entries that still matter. Both lists are by their two labels.
Array<SharedVolume> match_mutual_favourites(const Executor& executor, Array<SharedVolume> shared,
                                            Array<Label>& matched) {
  // Calls visit(the entries with one key, the first of them that shares most).
  const auto for_each_run = [&](Label SharedVolume::*key, const auto& visit) {
    const auto starts = run_starts(executor, shared.size(), [&](std::size_t i) { return shared[i].*key; });
    for_each_index(executor, starts.size() - 1, 4 * kMediumGrain, [&](std::size_t run) {
      const std::span<SharedVolume> own(shared.begin() + starts[run], shared.begin() + starts[run + 1]);
      visit(own, *std::ranges::max_element(own, {}, &SharedVolume::ticks));
    });
  };
  if (shared.size() <= executor.grain(kMediumGrain)) return shared;
  Array<Label> favourites = to_be_filled<Label>(executor, matched.size());
  for_each_run(&SharedVolume::found,
               [&](auto /*own*/, SharedVolume best) { favourites[best.found] = best.former; });
  sort_by_key(executor, shared, [](const SharedVolume& entry) { return entry.former; });
  for_each_run(&SharedVolume::former, [&](std::span<SharedVolume> own, SharedVolume best) {
    if (favourites[best.found] != best.former) return;
    matched[best.found] = best.former;
    for (SharedVolume& entry : own) entry.former = kNone;
  });
  return add_up(executor, filter<SharedVolume>(executor, shared, [&](const SharedVolume& entry) {
                  return entry.former != kNone && matched[entry.found] == kNone;
                }));
}

// The self-loop of an anchor, or of the last vertex, also holds weight that leaves it. Its `inner` makes up
// for that.
Traits traits_in(const Executor& executor, const Region& region, const Graph& whole, const Volumes& volumes) {
  const auto beyond_loop = [&](Vertex v, Masses masses) {
    masses.inner -= totals_of(region.graph, v).inner;
    return masses;
  };
  const auto size = static_cast<Vertex>(region.labels.size());
  Array<Masses> masses = tabulate(executor, size, [&](Vertex v) {
    return v < region.vertices.size() ? whole.masses(region.vertices[v])
                                      : beyond_loop(v, volumes.totals(region.labels[v]));
  });
  const Ticks inner = sum(executor, size, [&](Vertex v) {
    return v == 0 || region.labels[v] != region.labels[v - 1] ? volumes.totals(region.labels[v]).inner : 0;
  });
  masses.push_back(beyond_loop(size, {.inner = volumes.graph_totals(whole).inner - inner, .size = 1}));
  return {std::move(masses), whole.unit_ticks()};
}

}  // namespace

Grouping Region::communities(const Executor& executor) const {
  Array<Label> distinct = copy_of(executor, labels);
  sort_unique(executor, distinct);
  const auto count = static_cast<Label>(distinct.size());
  const auto position = [&](std::size_t i) { return count_below(distinct.data(), count, labels[i]); };
  return complete(executor, graph, tabulate(executor, labels.size(), position), count);
}

// Several arcs may lead from one vertex to the same anchor. The kernels only ever add them up.
Region RegionCutter::cut(const Executor& executor, const Graph& graph, std::span<const Label> labels,
                         const Volumes& volumes, Array<Vertex> vertices) {
  extend(executor, places_, graph.slots(), kNone);
  anchors_.resize(volumes.size(), kNone);
  sort_by_key(executor, vertices, [&](Vertex v) { return labels[v]; });
  const auto size = static_cast<Vertex>(vertices.size());
  Array<Label> homes(size);
  Array<Ticks> degrees(size);
  Array<Row> rows(size);
  for_each_range(executor, size, kMediumGrain, [&](Range range) {
    for (auto i = static_cast<Vertex>(range.begin); i < range.end; ++i) {
      const Vertex v = vertices[i];
      places_[v] = i;
      homes[i] = labels[v];
      degrees[i] = graph.degree(v);
      rows[i].size = rows[i].capacity = graph.row_size(v);
    }
  });
  std::size_t end = scan(
      executor, size, [&](Vertex i) { return rows[i].size; },
      [&](Vertex i, std::size_t offset) { rows[i].offset = offset; });
  ArcStore arcs(graph.volume() <= kNone ? WeightKind::kSmallWhole : WeightKind::kLargeWhole, end);

  auto crossings =
      visit_rows<Crossing>(executor, graph, vertices, places_, [&](Vertex v, Array<Crossing>& out) {
        std::size_t at = rows[places_[v]].offset;
        graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
          if (places_[u] == kNone) out.push_back({u, places_[v], at});
          arcs.set(at++, places_[u], static_cast<double>(ticks));
        });
      });
  for_each_index(executor, crossings.size(), kMediumGrain,
                 [&](std::size_t i) { crossings[i].label = labels[crossings[i].label]; });
  for_each_index(executor, size, kMediumGrain, [&](Vertex i) { places_[vertices[i]] = kNone; });
  sort_by_key(executor, crossings, [](const Crossing& crossing) { return crossing.label; });
  const auto starts =
      run_starts(executor, crossings.size(), [&](std::size_t i) { return crossings[i].label; });
  const auto anchors = static_cast<Vertex>(starts.size() - 1);

  Array<Ticks> rest(anchors);
  homes.resize(size + anchors);
  for_each_index(executor, anchors, 4 * kMediumGrain, [&](Vertex a) {
    const Label label = homes[size + a] = crossings[starts[a]].label;
    anchors_[label] = a;
    rest[a] = volumes[label];
  });
  const Ticks volume = reduce(
      executor, size, kMediumGrain,
      [&](Vertex i) {
        if (anchors_[homes[i]] != kNone) atomics::add(rest[anchors_[homes[i]]], -degrees[i]);
        return degrees[i];
      },
      std::plus<>{});
  const Ticks elsewhere = graph.volume() - std::accumulate(rest.begin(), rest.end(), volume);

  // Each anchor's row has the mirror images of the arcs to it, and a self-loop for its other weight.
  rows.resize(size + anchors + 1);
  arcs.resize(end + crossings.size() + anchors + 1);
  const auto finish_row = [&](Vertex v, std::size_t offset, std::size_t arc_count, Ticks loop) {
    if (loop > 1) arcs.set(offset + arc_count++, v, static_cast<double>(loop >> 1));
    rows[v] = {offset, static_cast<std::uint32_t>(arc_count), static_cast<std::uint32_t>(arc_count)};
  };
  for_each_index(executor, anchors, uneven_grain(anchors), [&](Vertex a) {
    anchors_[homes[size + a]] = kNone;
    for (std::size_t i = starts[a]; i < starts[a + 1]; ++i) {
      const double ticks = arcs.weight(crossings[i].arc);
      arcs.set(crossings[i].arc, size + a, ticks);
      arcs.set(end + a + i, crossings[i].source, ticks);
      rest[a] -= static_cast<Ticks>(ticks);
    }
    finish_row(size + a, end + a + starts[a], starts[a + 1] - starts[a], rest[a]);
  });
  finish_row(size + anchors, arcs.size() - 1, 0, elsewhere);
  Region region{std::move(vertices), std::move(homes), Graph(executor, std::move(rows), std::move(arcs))};
  if (volumes.has_masses()) region.graph.traits() = traits_in(executor, region, graph, volumes);
  return region;
}

Array<Label> match_labels(const Executor& executor, const Graph& graph, std::span<const Label> former,
                          const Grouping& found) {
  // Most vertices are like the one before them.
  Array<SharedVolume> shared = add_up(
      executor, collect<SharedVolume>(executor, former.size(), kLightGrain, [&](Range range, auto& out) {
        for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
          if (former[v] == kNone) continue;
          if (out.empty() || out.back().found != found.of[v] || out.back().former != former[v])
            out.push_back({found.of[v], former[v], 0});
          out[out.size() - 1].ticks += graph.degree(v);
        }
      }));
  Array<Label> matched = filled(executor, found.count, kNone);
  std::unordered_set<Label> taken;
  if (graph.traits().may_have_fixed()) {
    const auto is_fixed = [&](Vertex v) { return former[v] != kNone && graph.traits().is_fixed(v); };
    for (const Vertex v : select(executor, static_cast<Vertex>(former.size()), is_fixed))
      taken.insert(matched[found.of[v]] = former[v]);
  }
  if (taken.empty()) shared = match_mutual_favourites(executor, std::move(shared), matched);
  sort_by_key(executor, shared, [&](const SharedVolume& entry) {
    return static_cast<std::uint64_t>(graph.volume() - entry.ticks);
  });
  for (const SharedVolume& entry : shared) {
    if (matched[entry.found] == kNone && taken.insert(entry.former).second)
      matched[entry.found] = entry.former;
  }
  return matched;
}

}  // namespace shoal
