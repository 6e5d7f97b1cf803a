// What an engine can tell of its communities.
#include "core/engine.hpp"
#include "core/metrics/quotient.hpp"
#include "core/phases/task_sizes.hpp"
#include "parallel/sort.hpp"

namespace shoal {

Array<Label> SlotEngine::living_labels() const {
  const Array<Community>& communities = identity_->lineage().by_label;
  Array<Label> labels = select(executor_, static_cast<Label>(communities.size()),
                               [&](Label label) { return communities[label].size > 0; });
  sort_by_key(executor_, labels, [&](Label label) { return communities[label].id; });
  return labels;
}

Array<Membership> SlotEngine::membership() const {
  Array<Membership> members = identity_->membership(executor_);
  if (!divides_communities()) return members;
  for_each_index(executor_, members.size(), [&](std::size_t i) {
    members[i].community = hierarchy_.value().leaf_of(members[i].vertex);
  });
  return members;
}

std::vector<CommunityId> SlotEngine::communities_of(Vertex v) const {
  std::vector<CommunityId> ids = identity_->ids_of(v);
  if (divides_communities() && !ids.empty()) ids[0] = hierarchy_.value().leaf_of(v);
  return ids;
}

Array<Vertex> SlotEngine::members_of(CommunityId id) const {
  if (hierarchy_) return hierarchy_->members_of(id);
  const std::span<const Community> all = communities();
  const auto found =
      std::ranges::find_if(all, [&](const Community& any) { return any.id == id && any.size > 0; });
  if (found == all.end()) return {};
  const auto label = static_cast<Label>(found - all.begin());
  const Cover* overlapping = algorithm_->cover();
  if (overlapping == nullptr) return algorithm_->members_of(graph_, {&label, 1});
  return select(executor_, graph_.slots(),
                [&](Vertex v) { return std::ranges::binary_search(overlapping->of(v), label); });
}

Array<TreeNode> SlotEngine::tree() const {
  if (hierarchy_) return hierarchy_->tree();
  const Array<Label> labels = living_labels();
  return tabulate(executor_, labels.size(), [&](std::size_t i) {
    return TreeNode{communities()[labels[i]].id, kNoCommunity, 0, communities()[labels[i]].size};
  });
}

Profile SlotEngine::profile_of(CommunityId id, std::uint32_t size, SetTicks ticks) const {
  return {id, size, static_cast<double>(ticks.inner) / 2 / graph_.unit_ticks(),
          static_cast<double>(ticks.volume - ticks.inner) / graph_.unit_ticks()};
}

Array<Profile> SlotEngine::profiles_of(std::span<const Label> labels) const {
  const Array<SetTicks> ticks = algorithm_->ticks_of(graph_, labels);
  return tabulate(executor_, labels.size(), [&](std::size_t i) {
    return profile_of(communities()[labels[i]].id, communities()[labels[i]].size, ticks[i]);
  });
}

Array<ChangedCommunity> SlotEngine::as_changed(std::span<const nesting::NodeReport> reports) const {
  return tabulate(executor_, reports.size(), [&](std::size_t i) {
    const auto& [node, ticks, joiners, leavers] = reports[i];
    return ChangedCommunity{profile_of(node.community, node.size, ticks), joiners, leavers, node.parent,
                            node.level};
  });
}

Array<ChangedCommunity> SlotEngine::all_communities() const {
  if (hierarchy_) return as_changed(hierarchy_->report_all(graph_, *algorithm_));
  const Array<Profile> all = profiles_of(living_labels());
  return tabulate(executor_, all.size(), [&](std::size_t i) {
    return ChangedCommunity{all[i], all[i].size, 0};
  });
}

Array<ChangedCommunity> SlotEngine::changed_communities(const MembershipChanges& changes) const {
  if (hierarchy_) return as_changed(hierarchy_->report_changed(graph_, *algorithm_));
  const Array<MemberTurnover> turnover = count_turnover(executor_, changes);
  Array<Profile> living = profiles_of(changes.labels);
  sort_by_key(executor_, living, [](const Profile& profile) { return profile.id; });
  return tabulate(executor_, turnover.size(), [&](std::size_t i) {
    const auto [id, joiners, leavers] = turnover[i];
    const Profile* found = std::ranges::lower_bound(living, id, {}, &Profile::id);
    return ChangedCommunity{found != living.end() && found->id == id ? *found : Profile{id, 0, 0, 0}, joiners,
                            leavers};
  });
}

MembershipChanges SlotEngine::as_arrivals() const {
  MembershipChanges changes{.moves = membership()};
  changes.former = tabulate(executor_, changes.moves.size(), [&](std::size_t i) {
    return Membership{changes.moves[i].vertex, kNoCommunity};
  });
  return changes;
}

SlotEngine::Listing SlotEngine::list_leaves() const {
  Listing listing;
  if (divides_communities()) {
    nesting::Leaves leaves = hierarchy_.value().leaves();
    listing = {std::move(leaves.communities), std::move(leaves.sets)};
  } else {
    const Array<Label> labels = living_labels();
    const auto count = static_cast<Label>(labels.size());
    listing.communities = tabulate(executor_, count, [&](Label i) { return communities()[labels[i]]; });
    if (may_overlap()) {
      const Cover by_label = algorithm_->cover()->inverted(executor_);
      listing.members.starts.push_back(0);
      for (const Label label : labels) {
        listing.members.vertices.append(by_label.of(label));
        listing.members.starts.push_back(listing.members.vertices.size());
      }
      return listing;
    }
    Array<Label> rank = filled(executor_, algorithm_->label_space(), kNone);
    for_each_index(executor_, count, [&](Label i) { rank[labels[i]] = i; });
    listing.sets = {compose(executor_, algorithm_->labels(), rank), count};
  }
  listing.members = list_members(executor_, listing.sets);
  return listing;
}

Array<Hub> SlotEngine::hubs_of(const Listing& listing) const {
  const auto id_of = [&](std::size_t i) { return listing.communities[i].id; };
  return shoal::find_hubs(executor_, graph_, listing.members, listing.sets.of,
                          tabulate(executor_, listing.communities.size(), id_of));
}

Array<Hub> SlotEngine::find_hubs() const {
  return graph_.vertex_count() == 0 ? Array<Hub>() : hubs_of(list_leaves());
}

Ties SlotEngine::find_ties() const {
  if (graph_.vertex_count() == 0) return {};
  const Listing listing = list_leaves();
  const Grouping& sets = listing.sets;
  const Members& members = listing.members;
  Ties ties;
  Graph links;
  if (may_overlap()) {
    ties.profiles = profiles_of(living_labels());
  } else {
    Quotient quotient = quotient_of(executor_, graph_, sets, members);
    links = std::move(quotient.links);
    ties.profiles = to_be_filled<Profile>(executor_, sets.count);
    for_each_index(executor_, sets.count, vertex_grain(links), [&](Label set) {
      Ticks inner = quotient.volumes[set];
      links.for_each_arc(set, [&](Label other, Ticks ticks) { inner -= other != set ? ticks : 0; });
      const Community& community = listing.communities[set];
      ties.profiles[set] = profile_of(community.id, community.size, {inner, quotient.volumes[set]});
    });
  }
  run_together(
      executor_, [&] { ties.within = find_member_ties(executor_, graph_, members, ties.profiles); },
      [&] { ties.hubs = hubs_of(listing); },
      [&] { ties.between = find_community_ties(executor_, links, graph_.unit_ticks(), ties.profiles); });
  return ties;
}

}  // namespace shoal
