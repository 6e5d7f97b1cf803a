// What a tree can tell of its communities.
#include "core/nesting/hierarchy.hpp"
#include "parallel/sort.hpp"

namespace shoal::nesting {

Array<Label> Hierarchy::living_in(std::size_t tier) const {
  const Level& level = tier_at(tier).level;
  return select(executor_, level.label_space(), [&](Label label) { return level[label].size > 0; });
}

TreeNode Hierarchy::node_at(std::size_t tier, Label label) const {
  const Level& level = tier_at(tier).level;
  TreeNode node{level[label].id, kNoCommunity, 0, level[label].size};
  if (tier == first_shown()) return node;
  const Vertex member = level.any_member(label);
  Place parent{.tier = static_cast<std::uint32_t>(tier - 1)};
  if (tier == tiers_.size()) {
    parent = deepest(member, &Level::labels);
  } else {
    parent.id = (*level_above(tier))[level_above(tier)->labels()[member]].id;
  }
  node.parent = parent.id;
  if (parent.tier != kNone) node.level = parent.tier + 1 - first_shown();
  return node;
}

Array<TreeNode> Hierarchy::tree() const {
  Array<TreeNode> nodes;
  for (std::size_t tier = first_shown(); tier < shown_end(); ++tier) {
    const Array<Label> labels = living_in(tier);
    append(executor_, nodes,
           tabulate(executor_, labels.size(), [&](std::size_t i) { return node_at(tier, labels[i]); }));
  }
  sort_by_key(executor_, nodes, [](const TreeNode& node) { return node.community; });
  sort_by_key(executor_, nodes, [](const TreeNode& node) { return node.level; });
  return nodes;
}

Leaves Hierarchy::leaves() const {
  Array<Place> places;
  for (std::uint32_t tier = 0; tier < tiers_.size(); ++tier) {
    for (const Label label : living_in(tier)) {
      if (tiers_[tier].in_parts[label] == 0) places.push_back({tiers_[tier].level[label].id, tier, label});
    }
  }
  sort_by_key(executor_, places, [](const Place& place) { return place.id; });
  std::vector<Array<Label>> positions;
  positions.reserve(tiers_.size());
  for (const Tier& tier : tiers_) positions.emplace_back(tier.level.label_space());
  const auto count = static_cast<Label>(places.size());
  Array<Community> communities = tabulate(executor_, count, [&](Label i) {
    positions[places[i].tier][places[i].label] = i;
    return tiers_[places[i].tier].level[places[i].label];
  });
  const auto position_of = [&](std::size_t v) {
    const Place place = deepest(static_cast<Vertex>(v), &Level::labels);
    return place.tier == kNone ? kNone : positions[place.tier][place.label];
  };
  return {std::move(communities), {tabulate(executor_, tiers_[0].level.labels().size(), position_of), count}};
}

Array<Vertex> Hierarchy::members_of(CommunityId id) const {
  for (std::size_t tier = first_shown(); tier < shown_end(); ++tier) {
    const Level& level = tier_at(tier).level;
    if (const Label label = level.label_of(id); label != kNone) return level.members_of(executor_, label);
  }
  return {};
}

Array<NodeReport> Hierarchy::report(const Graph& graph, const Algorithm& algorithm, std::size_t tier,
                                    std::span<const Altered> some) const {
  const Tier& own = tier_at(tier);
  const bool are_circles = tier == tiers_.size();
  Array<NodeReport> reports = tabulate(executor_, some.size(), [&](std::size_t i) {
    const auto [id, label, joiners, leavers] = some[i];
    const std::uint32_t level = are_circles ? kNone : static_cast<std::uint32_t>(tier) - first_shown();
    if (own.level[label].size == 0) return NodeReport{{id, kNoCommunity, level, 0}, {}, joiners, leavers};
    const SetTicks ticks = are_circles ? SetTicks{} : SetTicks{own.sums.inner(label), own.sums.volume(label)};
    return NodeReport{node_at(tier, label), ticks, joiners, leavers};
  });
  if (!are_circles) return reports;
  const auto living = select(executor_, some.size(), [&](std::size_t i) { return reports[i].node.size > 0; });
  const auto label_of = [&](std::size_t i) {
    return algorithm.labels()[own.level.any_member(some[living[i]].label)];
  };
  const Array<SetTicks> ticks = algorithm.ticks_of(graph, tabulate(executor_, living.size(), label_of));
  for_each_index(executor_, living.size(), [&](std::size_t i) { reports[living[i]].ticks = ticks[i]; });
  return reports;
}

Array<NodeReport> Hierarchy::report_changed(const Graph& graph, const Algorithm& algorithm) const {
  Array<NodeReport> reports;
  for (std::size_t tier = first_shown(); tier < shown_end(); ++tier) {
    const Tier& own = tier_at(tier);
    Array<Altered> some = own.level.altered().copy();
    Array<Label> rehung = own.rehung.copy();
    sort_unique(executor_, rehung);
    for (const Label label : rehung) {
      if (label != kNone && !std::ranges::binary_search(own.level.altered(), label, {}, &Altered::label))
        some.push_back({own.level[label].id, label, 0, 0});
    }
    append(executor_, reports, report(graph, algorithm, tier, some));
  }
  sort_by_key(executor_, reports, [](const NodeReport& one) { return one.node.community; });
  return reports;
}

Array<NodeReport> Hierarchy::report_all(const Graph& graph, const Algorithm& algorithm) const {
  Array<NodeReport> reports;
  for (std::size_t tier = first_shown(); tier < shown_end(); ++tier) {
    const Level& level = tier_at(tier).level;
    const Array<Label> labels = living_in(tier);
    const auto as_new = [&](std::size_t i) {
      return Altered{level[labels[i]].id, labels[i], level[labels[i]].size, 0};
    };
    append(executor_, reports, report(graph, algorithm, tier, tabulate(executor_, labels.size(), as_new)));
  }
  sort_by_key(executor_, reports, [](const NodeReport& one) { return one.node.community; });
  return reports;
}

}  // namespace shoal::nesting
