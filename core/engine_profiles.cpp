// What an engine can tell of its communities besides their members.
#include "core/engine.hpp"
#include "core/metrics/quotient.hpp"
#include "core/phases/task_sizes.hpp"
#include "parallel/sort.hpp"

namespace shoal {

Array<Label> Engine::living_labels() const {
  const Array<Community>& communities = identity_->lineage().by_label;
  Array<Label> labels = select(executor_, static_cast<Label>(communities.size()),
                               [&](Label label) { return communities[label].size > 0; });
  sort_by_key(executor_, labels, [&](Label label) { return communities[label].id; });
  return labels;
}

Profile Engine::profile_of(Label label, SetTicks ticks) const {
  const Community& community = identity_->lineage().by_label[label];
  return {community.id, community.size, static_cast<double>(ticks.inner) / 2 / graph_.unit_ticks(),
          static_cast<double>(ticks.volume - ticks.inner) / graph_.unit_ticks()};
}

Array<Profile> Engine::profiles_of(std::span<const Label> labels) const {
  const Array<SetTicks> ticks = algorithm_->ticks_of(graph_, labels);
  return tabulate(executor_, labels.size(), [&](std::size_t i) { return profile_of(labels[i], ticks[i]); });
}

Array<ChangedCommunity> Engine::changed_communities(const Changes& changes) const {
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

Changes Engine::as_arrivals() const {
  Changes changes{.moves = membership(), .labels = living_labels()};
  changes.former = tabulate(executor_, changes.moves.size(), [&](std::size_t i) {
    return Membership{changes.moves[i].vertex, kNoCommunity};
  });
  return changes;
}

// Without overlap, `sets` gets each vertex's position among the labels.
Members Engine::members_of(std::span<const Label> labels, Grouping& sets) const {
  if (may_overlap()) {
    const Cover by_label = algorithm_->cover()->inverted(executor_);
    Members members{{}, {0}};
    for (const Label label : labels) {
      members.vertices.append(by_label.of(label));
      members.starts.push_back(members.vertices.size());
    }
    return members;
  }
  Array<Label> rank = filled(executor_, algorithm_->label_space(), kNone);
  for_each_index(executor_, static_cast<Label>(labels.size()), [&](Label i) { rank[labels[i]] = i; });
  sets = {compose(executor_, algorithm_->labels(), rank), static_cast<Label>(labels.size())};
  return list_members(executor_, sets);
}

Array<Hub> Engine::hubs_of(std::span<const Label> labels, const Members& members) const {
  const auto id_of = [&](std::size_t i) { return communities()[labels[i]].id; };
  return shoal::find_hubs(executor_, graph_, members, tabulate(executor_, labels.size(), id_of));
}

Array<Hub> Engine::find_hubs() const {
  const Array<Label> labels = living_labels();
  Grouping sets;
  return labels.empty() ? Array<Hub>() : hubs_of(labels, members_of(labels, sets));
}

Ties Engine::find_ties() const {
  const Array<Label> labels = living_labels();
  if (labels.empty()) return {};
  Grouping sets;
  const Members members = members_of(labels, sets);
  Ties ties;
  Graph links;
  if (may_overlap()) {
    ties.profiles = profiles_of(labels);
  } else {
    Quotient quotient = quotient_of(executor_, graph_, sets, members);
    links = std::move(quotient.links);
    ties.profiles = to_be_filled<Profile>(executor_, sets.count);
    for_each_index(executor_, sets.count, vertex_grain(links), [&](Label set) {
      Ticks inner = quotient.volumes[set];
      links.for_each_arc(set, [&](Label other, Ticks ticks) { inner -= other != set ? ticks : 0; });
      ties.profiles[set] = profile_of(labels[set], {inner, quotient.volumes[set]});
    });
  }
  run_together(
      executor_, [&] { ties.within = find_member_ties(executor_, graph_, members, ties.profiles); },
      [&] { ties.hubs = hubs_of(labels, members); },
      [&] { ties.between = find_community_ties(executor_, links, graph_.unit_ticks(), ties.profiles); });
  return ties;
}

}  // namespace shoal
