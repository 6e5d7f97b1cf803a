#include "core/tracking/partition_identity.hpp"

#include "core/phase.hpp"
#include "core/tracking/flows.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// The labels of the flows whose position passes `keep`.
template <class Keep>
Array<Label> labels_where(const Executor& executor, const Flows& flows, const Keep& keep) {
  const Array<std::size_t> positions = select(executor, flows.labels.size(), keep);
  return tabulate(executor, positions.size(), [&](std::size_t i) { return flows.labels[positions[i]]; });
}

// Those of `vertices` whose id has changed.
void list_moves(const Executor& executor, std::span<const Vertex> vertices,
                std::span<const CommunityId> before, std::span<const CommunityId> after,
                MembershipChanges& changes) {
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
                   MembershipChanges& changes) {
  changes.moves = tabulate(executor, vertices.size(), [&](std::size_t i) {
    return Membership{vertices[i], id_at(i)};
  });
  changes.former = tabulate(executor, vertices.size(), [&](std::size_t i) {
    return Membership{vertices[i], kNoCommunity};
  });
}

}  // namespace

MembershipChanges PartitionIdentity::update(const Executor& executor, const Graph& graph,
                                            const Algorithm& algorithm, const Touched& touched,
                                            const GivenIds& given) {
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

  Flows flows = count_flows(executor, changed, labels_, labels, lineage_.by_label);
  for (const auto& [label, id] : given.now) {
    const Label* place = std::ranges::lower_bound(flows.labels, label);
    if (place != flows.labels.end() && *place == label)
      flows.after[static_cast<std::size_t>(place - flows.labels.begin())].id = id;
  }
  MembershipChanges changes{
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
