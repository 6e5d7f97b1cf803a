#include "core/nesting/level.hpp"

#include "core/graph/row_merge.hpp"
#include "core/tracking/flows.hpp"
#include "parallel/sort.hpp"

namespace shoal::nesting {

Level::Level(const Executor& executor, LevelFacts& facts)
    : labels_(std::move(facts.labels)),
      former_(filled(executor, labels_.size(), kNone)),
      communities_(facts.entries.size()),
      rosters_(communities_.size()) {
  Archive::require(communities_.size() < kNone && labels_.size() < kNone);
  for_each_index(executor, labels_.size(),
                 [&](std::size_t v) { Archive::require(labels_[v] == kNone || labels_[v] < label_space()); });
  for_each_index(executor, label_space(), [&](Label label) {
    communities_[label] = {facts.entries[label].id, 0, facts.entries[label].noted_size};
  });
  changed_ =
      select(executor, static_cast<Vertex>(labels_.size()), [&](Vertex v) { return labels_[v] != kNone; });
  take_in_changed(executor);
  finish(executor);
  label_of_.reserve(label_space());
  for (Label label = 0; label < label_space(); ++label) {
    const Community& community = communities_[label];
    Archive::require((community.size == 0) == (community.id == kNoCommunity));
    if (community.size == 0) {
      unused_.push_back(label);
    } else {
      Archive::require(label_of_.emplace(community.id, label).second);
    }
  }
}

LevelFacts Level::facts(const Executor& executor) const {
  const auto entry = [&](Label label) {
    return CommunityFacts::Entry{communities_[label].id, communities_[label].noted_size};
  };
  return {copy_of(executor, labels_), tabulate(executor, label_space(), entry), {}};
}

Label Level::label_of(CommunityId id) const {
  const auto found = label_of_.find(id);
  return found == label_of_.end() ? kNone : found->second;
}

Array<Vertex> Level::members_of(const Executor& executor, Label label) const {
  Array<Vertex> members = filter(executor, roster(label), [&](Vertex v) { return labels_[v] == label; });
  if (std::ranges::adjacent_find(members, std::greater_equal<>{}) != members.end())
    sort_unique(executor, members);
  return members;
}

Vertex Level::any_member(Label label) const {
  const Vertex* latest = rosters_[label].end() - 1;
  while (labels_[*latest] != label) --latest;
  return *latest;
}

void Level::make_room(const Executor& executor, Vertex slots) {
  extend(executor, labels_, slots, kNone);
  extend(executor, former_, slots, kNone);
  altered_ = {};
}

Label Level::begin(CommunityId id) {
  if (unused_.empty()) {
    unused_.push_back(label_space());
    communities_.push_back({});
    rosters_.emplace_back();
  }
  std::ranges::pop_heap(unused_, std::greater<>{});
  const Label label = unused_.pop_back();
  communities_[label].id = id;
  label_of_.emplace(id, label);
  return label;
}

void Level::follow(const Executor& executor, std::span<const Membership> moves) {
  auto fresh = collect<CommunityId>(executor, moves.size(), 4 * kMediumGrain, [&](Range range, auto& out) {
    for (const auto& [v, id] : moves.subspan(range.begin, range.end - range.begin)) {
      labels_[v] = label_of(id);
      if (labels_[v] == kNone && id != kNoCommunity && (out.empty() || out.back() != id)) out.push_back(id);
    }
  });
  sort_unique(executor, fresh);
  for (const CommunityId id : fresh) begin(id);
  changed_ = tabulate(executor, moves.size(), [&](std::size_t i) {
    const auto [v, id] = moves[i];
    if (labels_[v] == kNone) labels_[v] = label_of(id);
    return v;
  });
  take_in_changed(executor);
}

MembershipChanges Level::settle(const Executor& executor, Array<Vertex> touched, Label proposed_space,
                                CommunityId& next_id) {
  const auto has_changed = [&](Vertex v) { return labels_[v] != former_[v]; };
  sort_unique(executor, touched);
  touched = filter<Vertex>(executor, touched, has_changed);
  if (touched.empty()) return {};
  const Label lasting_space = label_space();
  communities_.resize(proposed_space, Community{});
  Flows flows = count_flows(executor, touched, former_, labels_, communities_);
  communities_.resize(lasting_space);
  MembershipChanges changes{.events =
                                trace_lineage(executor, flows.before, flows.after, flows.overlaps, next_id)};
  changes.other_sizes = sizes_of_others(executor, changes.events, flows.before);

  const std::size_t proposals = touched.size();
  Array<Label> lasting(flows.labels.size(), kNone);
  for (std::size_t i = 0; i < lasting.size(); ++i) {
    const Community& now = flows.after[i];
    if (now.size == 0) continue;
    lasting[i] = label_of(now.id);
    if (lasting[i] == kNone) lasting[i] = begin(now.id);
    communities_[lasting[i]].noted_size = now.noted_size;
    // The id has gone with those who left.
    if (flows.stayers[i] > 0 && lasting[i] != flows.labels[i])
      touched.append(members_of(executor, flows.labels[i]));
  }
  if (touched.size() > proposals) sort_unique(executor, touched);
  const auto count = static_cast<std::uint32_t>(lasting.size());
  for_each_index(executor, touched.size(), 4 * kMediumGrain, [&](std::size_t i) {
    Label& label = labels_[touched[i]];
    if (label != kNone) label = lasting[count_below(flows.labels.data(), count, label)];
  });
  changed_ = filter<Vertex>(executor, touched, has_changed);
  take_in_changed(executor);
  return changes;
}

// A roster gains its joiners at once, and loses its leavers when they have become half of it.
void Level::take_in_changed(const Executor& executor) {
  struct Passage {
    Label label;
    // kNone for a leaver.
    Vertex joiner;
  };
  auto passages = collect<Passage>(executor, changed_.size(), kLightGrain, [&](Range range, auto& out) {
    for (const Vertex v : std::span(changed_).subspan(range.begin, range.end - range.begin)) {
      if (former_[v] != kNone) out.push_back({former_[v], kNone});
      if (labels_[v] != kNone) out.push_back({labels_[v], v});
    }
  });
  if (passages.empty()) return;
  sort_by_key(executor, passages, [](const Passage& passage) { return passage.label; });
  const auto starts = run_starts(executor, passages.size(), [&](std::size_t i) { return passages[i].label; });
  altered_.resize(starts.size() - 1);
  const std::size_t grain = 1 + 4 * kMediumGrain * altered_.size() / passages.size();
  for_each_index(executor, altered_.size(), grain, [&](std::size_t run) {
    const std::span own(passages.begin() + starts[run], passages.begin() + starts[run + 1]);
    const Label label = own[0].label;
    const auto leavers = static_cast<std::uint32_t>(std::ranges::count(own, kNone, &Passage::joiner));
    const auto joiners = static_cast<std::uint32_t>(own.size()) - leavers;
    Array<Vertex>& roster = rosters_[label];
    roster.reserve(roster.size() + joiners);
    for (const Passage& passage : own) {
      if (passage.joiner != kNone) roster.push_back(passage.joiner);
    }
    const std::size_t size = communities_[label].size += joiners - leavers;
    if (roster.size() > 2 * size) roster = members_of(executor.alone(), label);
    altered_[run] = {communities_[label].id, label, joiners, leavers};
  });
}

void Level::finish(const Executor& executor) {
  for_each_index(executor, changed_.size(),
                 [&](std::size_t i) { former_[changed_[i]] = labels_[changed_[i]]; });
  changed_ = {};
  for (const Altered& altered : altered_) {
    Community& community = communities_[altered.label];
    if (community.size > 0) continue;
    label_of_.erase(std::exchange(community, {}).id);
    unused_.push_back(altered.label);
    std::ranges::push_heap(unused_, std::greater<>{});
  }
}

}  // namespace shoal::nesting
