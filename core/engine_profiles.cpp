// What an engine can tell of its communities besides their members.
#include "core/engine.hpp"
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

Ties Engine::find_ties() const {
  const Array<Label> labels = living_labels();
  if (labels.empty()) return {};
  const auto count = static_cast<Label>(labels.size());
  Members members;
  Array<SetLink> links;
  Array<Profile> sets;
  if (may_overlap()) {
    const Cover by_label = algorithm_->cover()->inverted(executor_);
    members.starts.push_back(0);
    for (const Label label : labels) {
      members.vertices.append(by_label.of(label));
      members.starts.push_back(members.vertices.size());
    }
    sets = profiles_of(labels);
  } else {
    Array<Label> rank = filled(executor_, algorithm_->label_space(), kNone);
    for_each_index(executor_, count, [&](Label i) { rank[labels[i]] = i; });
    const Grouping by_id{compose(executor_, algorithm_->labels(), rank), count};
    members = list_members(executor_, by_id);
    links = sum_links(executor_, graph_, by_id.of);
    const Volumes volumes(executor_, graph_, by_id.of, count);
    sets = tabulate(executor_, count, [&](Label set) {
      Ticks inner = volumes[set];
      for (const SetLink& link : links_of(links, set)) inner -= link.ticks;
      return profile_of(labels[set], {inner, volumes[set]});
    });
  }
  Ties ties{{},
            find_community_ties(executor_, links, graph_.unit_ticks(), sets),
            find_member_ties(executor_, graph_, members, sets)};
  ties.profiles = std::move(sets);
  return ties;
}

}  // namespace shoal
