#include "core/tracking/dirty.hpp"
#include "python/bindings.hpp"

namespace shoal::python {
namespace {

// kNoCommunity becomes -1.
std::int64_t whole(std::uint64_t number) { return static_cast<std::int64_t>(number); }

}  // namespace

void Tables::add_step(const StepRecord& record, const NamedEngine& engine) {
  const Step& step = record.step;
  times_.push_back(record.time);
  for (const std::size_t count :
       {record.index, step.vertices, step.edges, step.changed_edges, step.communities,
        step.changes.moved_vertices(), static_cast<std::size_t>(step.abnormal),
        static_cast<std::size_t>(record.filling)}) {
    steps_.push_back(whole(count));
  }
  measures_.push_back(step.modularity);
  measures_.push_back(record.update_seconds);
  measures_.push_back(step.quality);
  for (std::size_t i = 0; i < step.changes.events.size(); ++i) {
    const Event& event = step.changes.events[i];
    for (const std::uint64_t field :
         {std::uint64_t{record.index}, static_cast<std::uint64_t>(event.kind), event.community, event.other,
          event.size,
          event.other == kNoCommunity ? kNoCommunity : std::uint64_t{step.changes.other_sizes[i]}})
      events_.push_back(whole(field));
  }
  move_steps_.resize(move_steps_.size() + step.changes.moves.size(), whole(record.index));
  add_vertices(engine, step.changes.moves);
  for (std::size_t i = 0; i < step.changes.moves.size(); ++i) {
    const std::span<const Membership> former = step.changes.former_of(i);
    for (const Membership& one : former) previous_.push_back(whole(one.community));
    if (engine.by_slot().may_overlap()) previous_counts_.push_back(whole(former.size()));
  }
  add_confirmed(record, engine);
}

void Tables::add_confirmed(const StepRecord& record, const NamedEngine& engine) {
  for (const ConfirmedRow& row : record.confirmed) {
    confirmed_.append(std::array{whole(record.index), static_cast<std::int64_t>(row.kind),
                                 whole(row.community), whole(row.other)});
    for (const Vertex v : {row.vertex, row.old_number}) {
      if (v != kNone) further_names_.push_back(engine.vertices().name_of(v));
    }
    confirmed_since_.push_back(row.since_text);
    evidence_.push_back(row.evidence);
  }
}

void Tables::add_changed_communities(const StepRecord& record, const SlotEngine& engine) {
  for (const auto& [profile, joiners, leavers, parent, level] :
       engine.changed_communities(record.step.changes)) {
    changed_.append(std::array{whole(record.index), whole(profile.id), whole(profile.size), whole(joiners),
                               whole(leavers)});
    changed_weights_.append(std::array{profile.inner_weight, profile.outer_weight});
    if (engine.is_nested())
      changed_places_.append(std::array{whole(parent), level == kNone ? -1 : whole(level)});
  }
}

void Tables::add_tree(std::span<const TreeNode> nodes) {
  for (const TreeNode& node : nodes)
    tree_.append(std::array{whole(node.community), whole(node.parent), whole(node.level), whole(node.size)});
}

void Tables::add_dirty(const Step& step, const Executor& executor) {
  dirty_ = step.dirty.copy();
  ended_ = list_ended(executor, step.changes.events);
}

void Tables::add_members(const NamedEngine& engine, CommunityId community) {
  const Array<Vertex> members = engine.by_slot().members_of(community);
  add_vertices(engine, tabulate(engine.executor(), members.size(), [&](std::size_t i) {
                 return Membership{members[i], community};
               }));
}

void Tables::add_weights_at_end(const SlotEngine& engine) {
  for (const ChangedCommunity& community : engine.all_communities()) {
    const Profile& profile = community.profile;
    living_.push_back(whole(profile.id));
    living_weights_.append(std::array{profile.inner_weight, profile.outer_weight});
  }
}

void Tables::add_hubs(const SlotEngine& engine) {
  const Array<Membership> members = engine.membership();
  for (const Hub& hub : engine.find_hubs()) {
    const Membership* row =
        std::ranges::lower_bound(members, std::pair(hub.vertex, hub.community), {},
                                 [](const Membership& any) { return std::pair(any.vertex, any.community); });
    hubs_.append(std::array<std::int64_t, 4>{row - members.begin(), hub.community_size, hub.neighbours,
                                             hub.inner_neighbours});
  }
}

void Tables::add_vertices(const NamedEngine& engine, const Array<Membership>& members) {
  const std::size_t first = names_.size();
  names_.resize(first + members.size());
  communities_.resize(names_.size());
  for_each_index(engine.executor(), members.size(), [&](std::size_t i) {
    names_[first + i] = engine.vertices().name_of(members[i].vertex);
    communities_[first + i] = whole(members[i].community);
  });
}

void Tables::add_membership(const NamedEngine& engine, bool levels) {
  const Array<Membership> members = engine.by_slot().membership();
  add_vertices(engine, members);
  for (const Grouping& level : levels ? engine.by_slot().find_levels() : std::vector<Grouping>()) {
    levels_.push_back(tabulate(engine.executor(), members.size(),
                               [&](std::size_t i) { return level.of[members[i].vertex]; }));
  }
}

void Tables::add_profiles(const NamedEngine& engine, const Zone& zone) {
  const Executor& executor = engine.executor();
  const MemberProfiles profiles = profiles_in(engine);
  const Tenures& tenures = *engine.tenures();
  Array<std::uint64_t> stamps = tabulate(executor, 2 * profiles.size(), [&](std::size_t i) {
    const Vertex v = profiles[i / 2].vertex;
    return static_cast<std::uint64_t>(i % 2 == 0 ? tenures.joined(v) : tenures.last_seen(v));
  });
  sort_unique(executor, stamps);
  const StampTexts texts = tenures.texts(executor, zone);
  stamps_.resize(stamps.size());
  for_each_index(executor, stamps.size(),
                 [&](std::size_t i) { stamps_[i] = texts.text(static_cast<Stamp>(stamps[i])); });
  const auto place = [&](Stamp stamp) {
    return std::ranges::lower_bound(stamps, static_cast<std::uint64_t>(stamp)) - stamps.begin();
  };
  person_counts_.resize(7 * profiles.size());
  person_measures_.resize(3 * profiles.size());
  for_each_index(executor, profiles.size(), [&](std::size_t i) {
    const MemberProfile row = profiles[i];
    std::ranges::copy(
        std::array<std::int64_t, 7>{row.size, row.contacts, row.rank, static_cast<std::int64_t>(row.role),
                                    whole(row.second_community), place(tenures.joined(row.vertex)),
                                    place(tenures.last_seen(row.vertex))},
        &person_counts_[7 * i]);
    std::ranges::copy(std::array{row.weight, row.inner_share, row.strength}, &person_measures_[3 * i]);
  });
}

void Tables::add_ranking(const NamedEngine& engine, const Ranking& ranking) {
  add_vertices(engine, tabulate(engine.executor(), ranking.rows.size(), [&](std::size_t i) {
                 return Membership{ranking.rows[i].vertex, ranking.rows[i].community};
               }));
  for (const Exposed& row : ranking.rows) {
    person_counts_.append(std::array<std::int64_t, 3>{row.listed_contacts, row.listed_in_community,
                                                      row.nearest != kNone ? 1 : 0});
    person_measures_.push_back(row.exposure);
    if (row.nearest != kNone) further_names_.push_back(engine.vertices().name_of(row.nearest));
  }
  further_names_.append(ranking.unknown);
}

void Tables::close(const NamedEngine& engine, bool wants_numbers) {
  const Executor& executor = engine.executor();
  names_.append(further_names_);
  if (wants_numbers && std::ranges::all_of(names_, Names::is_plain_number)) {
    vertices_ = tabulate(executor, names_.size(), [&](std::size_t i) { return whole(names_[i]); });
    return;
  }
  Array<Name> distinct = names_.copy();
  sort_unique(executor, distinct);
  vertices_ = tabulate(executor, names_.size(), [&](std::size_t i) -> std::int64_t {
    return std::ranges::lower_bound(distinct, names_[i]) - distinct.begin();
  });
  texts_.emplace(distinct.size());
  for_each_index(executor, distinct.size(),
                 [&](std::size_t i) { (*texts_)[i] = engine.names().text(distinct[i]); });
}

nb::dict Tables::to_python() {
  nb::list levels;
  for (Array<Label>& level : levels_) levels.append(to_numpy(std::move(level)));
  nb::dict tables;
  tables["times"] = times_;
  tables["steps"] = to_numpy(std::move(steps_));
  tables["measures"] = to_numpy(std::move(measures_));
  tables["events"] = to_numpy(std::move(events_));
  tables["move_steps"] = to_numpy(std::move(move_steps_));
  tables["previous"] = to_numpy(std::move(previous_));
  tables["previous_counts"] = to_numpy(std::move(previous_counts_));
  tables["changed"] = to_numpy(std::move(changed_));
  tables["changed_weights"] = to_numpy(std::move(changed_weights_));
  tables["changed_places"] = to_numpy(std::move(changed_places_));
  tables["tree"] = to_numpy(std::move(tree_));
  tables["dirty"] = to_numpy(std::move(dirty_));
  tables["ended"] = to_numpy(std::move(ended_));
  tables["hubs"] = to_numpy(std::move(hubs_));
  tables["living"] = to_numpy(std::move(living_));
  tables["living_weights"] = to_numpy(std::move(living_weights_));
  tables["confirmed"] = to_numpy(std::move(confirmed_));
  tables["confirmed_since"] = confirmed_since_;
  tables["evidence"] = evidence_;
  tables["person_counts"] = to_numpy(std::move(person_counts_));
  tables["person_measures"] = to_numpy(std::move(person_measures_));
  tables["stamps"] = stamps_;
  tables["vertices"] = to_numpy(std::move(vertices_));
  tables["communities"] = to_numpy(std::move(communities_));
  tables["texts"] = texts_;
  tables["levels"] = levels;
  return tables;
}

}  // namespace shoal::python
