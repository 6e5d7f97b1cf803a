#include "core/tracking/partition_identity.hpp"

#include <bit>

#include "core/graph/row_merge.hpp"
#include "core/phase.hpp"
#include "parallel/atomics.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// The communities that lost or gained a vertex, before and after, in the order of their labels.
struct Flows {
  Array<Label> labels;
  Array<Community> before;
  Array<Community> after;
  Array<std::uint32_t> stayers;
  Array<Overlap> overlaps;
};

// Vertices that go from one label to another. One is added to each label so that kNone becomes zero, and the
// sort has fewer digits to look at.
struct Route {
  std::uint64_t ends = 0;
  std::uint32_t size = 0;

  Label from() const { return high_half(ends) - 1; }
  Label to() const { return low_half(ends) - 1; }
};

// Many vertices share a route, above all in the first step, so a small cache adds them up before the sort.
Array<Route> count_routes(const Executor& executor, std::span<const Vertex> changed, const Array<Label>& from,
                          const Array<Label>& to) {
  auto parts =
      collect<Route>(executor, changed.size(), std::clamp(changed.size() / 64, kMediumGrain / 4, kLightGrain),
                     [&](Range range, auto& out) {
                       Array<Route> held(std::bit_ceil((range.end - range.begin) / 8 + 1), Route{});
                       for (const Vertex v : changed.subspan(range.begin, range.end - range.begin)) {
                         const std::uint64_t ends = pack(from[v] + 1, to[v] + 1);
                         Route& route = held[(to[v] + 31 * from[v]) & (held.size() - 1)];
                         if (route.ends != ends && route.size > 0) out.push_back(std::exchange(route, {}));
                         route = {ends, route.size + 1};
                       }
                       for (const Route& route : held) {
                         if (route.size > 0) out.push_back(route);
                       }
                     });
  sort_by_key(executor, parts, [](const Route& part) { return part.ends; });
  const auto starts = run_starts(executor, parts.size(), [&](std::size_t i) { return parts[i].ends; });
  return tabulate(executor, starts.size() - 1, [&](std::size_t run) {
    Route route{parts[starts[run]].ends};
    for (std::size_t i = starts[run]; i < starts[run + 1]; ++i) route.size += parts[i].size;
    return route;
  });
}

Flows count_flows(const Executor& executor, std::span<const Route> routes,
                  const Array<Community>& communities) {
  const auto end_of = [&](std::size_t i) { return i % 2 == 0 ? routes[i / 2].from() : routes[i / 2].to(); };
  Flows flows{tabulate(executor, 2 * routes.size(), end_of)};
  sort_unique(executor, flows.labels);
  if (!flows.labels.empty() && flows.labels.back() == kNone) flows.labels.pop_back();
  const auto count = static_cast<std::uint32_t>(flows.labels.size());
  flows.before = tabulate(executor, count, [&](std::uint32_t i) { return communities[flows.labels[i]]; });
  flows.stayers = tabulate(executor, count, [&](std::uint32_t i) { return flows.before[i].size; });
  Array<std::uint32_t> joiners = filled(executor, count, 0U);

  const auto position = [&](Label label) {
    return label == kNone ? kNone : count_below(flows.labels.data(), count, label);
  };
  flows.overlaps =
      collect<Overlap>(executor, routes.size(), kMediumGrain / 2, [&](Range range, Array<Overlap>& out) {
        for (const Route& route : routes.subspan(range.begin, range.end - range.begin)) {
          const Overlap flow{position(route.from()), position(route.to()), route.size};
          if (flow.before != kNone) atomics::add(flows.stayers[flow.before], 0 - flow.size);
          if (flow.after != kNone) atomics::add(joiners[flow.after], flow.size);
          if (flow.before != kNone && flow.after != kNone) out.push_back(flow);
        }
      });
  flows.after = tabulate(executor, count,
                         [&](std::uint32_t i) { return Community{.size = flows.stayers[i] + joiners[i]}; });
  append(executor, flows.overlaps,
         collect<Overlap>(executor, count, kLightGrain, [&](Range range, Array<Overlap>& out) {
           for (auto i = static_cast<std::uint32_t>(range.begin); i < range.end; ++i) {
             if (flows.stayers[i] > 0) out.push_back({i, i, flows.stayers[i]});
           }
         }));
  return flows;
}

// The labels of the flows whose position passes `keep`.
template <class Keep>
Array<Label> labels_where(const Executor& executor, const Flows& flows, const Keep& keep) {
  const Array<std::size_t> positions = select(executor, flows.labels.size(), keep);
  return tabulate(executor, positions.size(), [&](std::size_t i) { return flows.labels[positions[i]]; });
}

// Those of `vertices` whose id has changed.
void list_moves(const Executor& executor, std::span<const Vertex> vertices,
                std::span<const CommunityId> before, std::span<const CommunityId> after, Changes& changes) {
  const auto movers = select(executor, vertices.size(), [&](std::size_t i) { return after[i] != before[i]; });
  const auto with = [&](std::span<const CommunityId> ids) {
    return tabulate(executor, movers.size(), [&](std::size_t i) {
      return Membership{vertices[movers[i]], ids[movers[i]]};
    });
  };
  changes.moves = with(after);
  changes.former = with(before);
}

// The same where none had an id, which needs no lists in between.
template <class IdAt>
void list_arrivals(const Executor& executor, std::span<const Vertex> vertices, const IdAt& id_at,
                   Changes& changes) {
  changes.moves = tabulate(executor, vertices.size(), [&](std::size_t i) {
    return Membership{vertices[i], id_at(i)};
  });
  changes.former = tabulate(executor, vertices.size(), [&](std::size_t i) {
    return Membership{vertices[i], kNoCommunity};
  });
}

}  // namespace

Changes PartitionIdentity::update(const Executor& executor, const Graph& graph, const Algorithm& algorithm,
                                  const Touched& touched, const GivenIds& given) {
  const auto phase = executor.enter(Phase::kIdentity);
  const Array<Label>& labels = algorithm.labels();
  const bool is_first = labels_.empty();
  extend(executor, labels_, graph.slots(), kNone);
  extend(executor, lineage_.by_label, algorithm.label_space(), Community{});

  const auto has_changed = [&](Vertex v) { return labels[v] != labels_[v]; };
  Array<Vertex> changed = touched ? filter<Vertex>(executor, *touched, has_changed)
                                  : select(executor, graph.slots(), has_changed);
  lineage_.next_id = std::max(lineage_.next_id, given.first_free);
  if (changed.empty()) {
    lineage_.by_label.resize(algorithm.label_space());
    return {};
  }

  Flows flows = count_flows(executor, count_routes(executor, changed, labels_, labels), lineage_.by_label);
  for (const auto& [label, id] : given.now) {
    const Label* place = std::ranges::lower_bound(flows.labels, label);
    if (place != flows.labels.end() && *place == label)
      flows.after[static_cast<std::size_t>(place - flows.labels.begin())].id = id;
  }
  Changes changes{
      {},
      trace_lineage(executor, flows.before, flows.after, flows.overlaps, lineage_.next_id, given.reserved)};

  changes.other_sizes = sizes_of_others(executor, changes.events, flows.before);

  // Where the id has gone with those who left, those who kept their label are the ones that moved.
  const Array<Label> renamed = labels_where(executor, flows, [&](std::size_t i) {
    return flows.stayers[i] > 0 && flows.after[i].id != flows.before[i].id;
  });
  if (!renamed.empty()) {
    changed.append(algorithm.members_of(graph, renamed));
    sort_unique(executor, changed);
  }

  const auto former_ids =
      tabulate(executor, is_first ? 0 : changed.size(), [&](std::size_t i) { return id_of(changed[i]); });
  changes.labels = labels_where(executor, flows, [&](std::size_t i) { return flows.after[i].size > 0; });
  lineage_.living -= sum(executor, flows.labels.size(), [&](std::size_t i) -> std::size_t {
    lineage_.by_label[flows.labels[i]] = flows.after[i];
    return flows.before[i].size > 0 ? 1 : 0;
  });
  lineage_.living += changes.labels.size();
  const auto relabel = [&](std::size_t i) {
    labels_[changed[i]] = labels[changed[i]];
    return id_of(changed[i]);
  };
  if (is_first) {
    list_arrivals(executor, changed, relabel, changes);
  } else {
    list_moves(executor, changed, former_ids, tabulate(executor, changed.size(), relabel), changes);
  }
  lineage_.by_label.resize(algorithm.label_space());
  lineage_.by_label.drop_spare_room();
  return changes;
}

std::vector<CommunityId> PartitionIdentity::ids_of(Vertex v) const {
  return id_of(v) == kNoCommunity ? std::vector<CommunityId>() : std::vector{id_of(v)};
}

Array<Membership> PartitionIdentity::membership(const Executor& executor) const {
  const Array<Vertex> present =
      select(executor, static_cast<Vertex>(labels_.size()), [&](Vertex v) { return labels_[v] != kNone; });
  return tabulate(executor, present.size(), [&](std::size_t i) {
    return Membership{present[i], id_of(present[i])};
  });
}

void PartitionIdentity::resume(const Executor& executor, const Cover& cover, Lineage lineage) {
  labels_ = cover.first_labels(executor);
  lineage_ = std::move(lineage);
}

}  // namespace shoal
