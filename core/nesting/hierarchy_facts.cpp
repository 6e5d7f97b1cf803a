// A tree to and from plain data.
#include "core/nesting/hierarchy.hpp"

namespace shoal::nesting {

// The circles come last, and the empty tier is left out.
TreeFacts Hierarchy::facts() const {
  TreeFacts facts{.next_id = next_id_};
  for (std::size_t at = 0; at < shown_end(); ++at) {
    if (at + 1 == tiers_.size()) continue;
    facts.levels.push_back(tier_at(at).level.facts(executor_));
    facts.levels.back().churn = copy_of(executor_, tier_at(at).sums.churns());
  }
  return facts;
}

void Hierarchy::resume(const Graph& graph, TreeFacts facts, std::span<const Membership> membership) {
  Archive::require(facts.levels.size() > first_shown());
  next_id_ = facts.next_id;
  tiers_ = std::deque<Tier>(facts.levels.size() - first_shown() + 1);
  for (std::size_t at = 0; at < facts.levels.size(); ++at) {
    LevelFacts& own = facts.levels[at];
    const bool are_circles = at + 1 == tiers_.size();
    Archive::require(own.labels.size() <= graph.slots() &&
                     own.churn.size() == (are_circles ? 0 : own.entries.size()) &&
                     std::ranges::all_of(own.churn, [](Ticks churn) { return churn >= 0; }));
    Tier& tier = are_circles ? circles_.value() : tiers_[at];
    tier.level = Level(executor_, own);
    tier.sums.churns() = std::move(own.churn);
    tier.level.make_room(executor_, graph.slots());
  }
  tiers_.back().level.make_room(executor_, graph.slots());
  require_nesting(graph, membership);
  for (std::size_t at = 0; at + 1 < tiers_.size(); ++at) {
    Tier& tier = tiers_[at];
    const Level& level = tier.level;
    tier.sums.count_anew(executor_, graph, level, level_above(at));
    tier.proposed_sizes =
        tabulate(executor_, level.label_space(), [&](Label label) { return level[label].size; });
    tier.in_parts = sum_by_label(executor_, level.labels(), level.label_space(),
                                 [&](Vertex v) { return tiers_[at + 1].level.labels()[v] != kNone ? 1 : 0; });
    for_each_index(executor_, level.label_space(), [&](Label label) {
      Archive::require(circles_ || tier.in_parts[label] == 0 || tier.in_parts[label] == level[label].size);
    });
  }
  if (!circles_) count_all_leaves();
}

void Hierarchy::require_nesting(const Graph& graph, std::span<const Membership> membership) const {
  const Level& own = circles_ ? circles_->level : tiers_[0].level;
  for_each_index(executor_, membership.size(), [&](std::size_t i) {
    const Label label = own.labels()[membership[i].vertex];
    Archive::require(label != kNone && own[label].id == membership[i].community);
  });
  const auto require_inside = [&](const Level& inner, const Level& outer, bool may_be_in_none) {
    const auto outer_of = tabulate(executor_, inner.label_space(), [&](Label label) {
      Archive::require(inner[label].size == 0 || inner[label].id < next_id_);
      return inner[label].size > 0 ? outer.labels()[inner.any_member(label)] : kNone;
    });
    for_each_index(executor_, graph.slots(), [&](Vertex v) {
      const Label label = inner.labels()[v];
      Archive::require(label == kNone || (outer.labels()[v] == outer_of[label] &&
                                          (may_be_in_none || outer_of[label] != kNone)));
    });
  };
  for_each_index(executor_, graph.slots(), [&](Vertex v) {
    Archive::require((own.labels()[v] != kNone) == graph.present(v) &&
                     (tiers_[0].level.labels()[v] != kNone) == graph.present(v));
  });
  for (std::size_t at = 0; at < tiers_.size(); ++at) {
    if (at > 0) require_inside(tiers_[at].level, tiers_[at - 1].level, false);
    if (circles_) require_inside(own, tiers_[at].level, true);
  }
}

}  // namespace shoal::nesting
