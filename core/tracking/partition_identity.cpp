#include "core/tracking/partition_identity.hpp"

#include "core/phase.hpp"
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

Flows count_flows(const Executor& executor, std::span<const Vertex> changed, const Array<Label>& from,
                  const Array<Label>& to, const Array<Community>& communities) {
  // One is added to each label so that kNone becomes zero, and the sort has fewer digits to look at.
  const auto route = [&](std::size_t i) { return pack(from[changed[i]] + 1, to[changed[i]] + 1); };
  Array<std::uint64_t> routes = tabulate(executor, changed.size(), route);
  sort_numbers(executor, routes);
  const auto starts = run_starts(executor, routes.size(), [&](std::size_t i) { return routes[i]; });

  Flows flows;
  for (std::size_t run = 0; run + 1 < starts.size(); ++run) {
    for (const Label label : {high_half(routes[starts[run]]) - 1, low_half(routes[starts[run]]) - 1}) {
      if (label != kNone) flows.labels.push_back(label);
    }
  }
  sort_unique(executor, flows.labels);
  for (const Label label : flows.labels) {
    flows.before.push_back(communities[label]);
    flows.after.push_back({.size = communities[label].size});
    flows.stayers.push_back(communities[label].size);
  }

  const auto position = [&](Label label) {
    if (label == kNone) return kNone;
    return static_cast<std::uint32_t>(std::ranges::lower_bound(flows.labels, label) - flows.labels.begin());
  };
  for (std::size_t run = 0; run + 1 < starts.size(); ++run) {
    const Overlap flow{position(high_half(routes[starts[run]]) - 1),
                       position(low_half(routes[starts[run]]) - 1),
                       static_cast<std::uint32_t>(starts[run + 1] - starts[run])};
    if (flow.before != kNone) flows.stayers[flow.before] -= flow.size;
    if (flow.before != kNone) flows.after[flow.before].size -= flow.size;
    if (flow.after != kNone) flows.after[flow.after].size += flow.size;
    if (flow.before != kNone && flow.after != kNone) flows.overlaps.push_back(flow);
  }
  for (std::uint32_t i = 0; i < flows.labels.size(); ++i) {
    if (flows.stayers[i] > 0) flows.overlaps.push_back({i, i, flows.stayers[i]});
  }
  return flows;
}

}  // namespace

Changes PartitionIdentity::update(const Executor& executor, const Graph& graph, const Algorithm& algorithm,
                                  const Touched& touched, const GivenIds& given) {
  const auto phase = executor.enter(Phase::kIdentity);
  const Array<Label>& labels = algorithm.labels();
  labels_.resize(graph.slots(), kNone);
  lineage_.by_label.resize(std::max<std::size_t>(lineage_.by_label.size(), algorithm.label_space()),
                           Community{});

  const auto vertex_at = [&](Vertex i) { return touched ? (*touched)[i] : i; };
  Array<Vertex> changed = select(executor, touched ? static_cast<Vertex>(touched->size()) : graph.slots(),
                                 [&](Vertex i) { return labels[vertex_at(i)] != labels_[vertex_at(i)]; });
  for_each_index(executor, changed.size(), [&](std::size_t i) { changed[i] = vertex_at(changed[i]); });

  Flows flows = count_flows(executor, changed, labels_, labels, lineage_.by_label);
  for (const auto& [label, id] : given.now) {
    const Label* place = std::ranges::lower_bound(flows.labels, label);
    if (place != flows.labels.end() && *place == label)
      flows.after[static_cast<std::size_t>(place - flows.labels.begin())].id = id;
  }
  lineage_.next_id = std::max(lineage_.next_id, given.first_free);
  Changes changes{{},
                  trace_lineage(flows.before, flows.after, flows.overlaps, lineage_.next_id, given.reserved)};

  changes.other_sizes = sizes_of_others(executor, changes.events, flows.before);

  // Where the id has gone with those who left, those who kept their label are the ones that moved.
  Array<Label> renamed;
  for (std::size_t i = 0; i < flows.labels.size(); ++i) {
    if (flows.stayers[i] > 0 && flows.after[i].id != flows.before[i].id) renamed.push_back(flows.labels[i]);
  }
  if (!renamed.empty()) {
    changed.append(algorithm.members_of(graph, renamed));
    sort_unique(executor, changed);
  }

  const auto former_ids =
      tabulate(executor, changed.size(), [&](std::size_t i) { return id_of(changed[i]); });
  for (std::size_t i = 0; i < flows.labels.size(); ++i) {
    lineage_.by_label[flows.labels[i]] = flows.after[i];
    if (flows.after[i].size > 0) changes.labels.push_back(flows.labels[i]);
    lineage_.living -= flows.before[i].size > 0 ? 1 : 0;
  }
  lineage_.living += changes.labels.size();
  const auto ids = tabulate(executor, changed.size(), [&](std::size_t i) {
    labels_[changed[i]] = labels[changed[i]];
    return id_of(changed[i]);
  });
  const auto movers =
      select(executor, changed.size(), [&](std::size_t i) { return ids[i] != former_ids[i]; });
  const auto with = [&](const Array<CommunityId>& communities) {
    return tabulate(executor, movers.size(), [&](std::size_t i) {
      return Membership{changed[movers[i]], communities[movers[i]]};
    });
  };
  changes.moves = with(ids);
  changes.former = with(former_ids);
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
