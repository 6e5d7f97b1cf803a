// A tree of connected communities with lasting ids, which follows a graph and an algorithm's partition of it.
//
// That partition is the top level, and each community is divided on its own subgraph. Circles are the leaves
// instead. The same dividing then starts from one hidden root, and keeps each circle whole.
#pragma once

#include <deque>
#include <optional>

#include "core/graph/delta_log.hpp"
#include "core/metrics/modularity.hpp"
#include "core/nesting/descent.hpp"

namespace shoal::nesting {

struct NodeReport {
  // Of size 0 and without a parent if it has ended. A circle then has kNone for its level.
  TreeNode node;
  SetTicks ticks;
  std::uint32_t joiners;
  std::uint32_t leavers;
};

struct Leaves {
  // By id, and each vertex's position among them.
  Array<Community> communities;
  Grouping sets;
};

class Hierarchy {
 public:
  Hierarchy(const Executor& executor, const MethodOptions& options);

  struct Outcome {
    // The events of all communities but the algorithm's, and unless those are the leaves, the leaves' moves.
    MembershipChanges changes;
    // Likewise without the algorithm's, and in no order.
    Array<CommunityId> dirty;
  };

  // `moves` are those of the algorithm's communities, whose ids are all below `next_id`.
  Outcome update(const Graph& graph, const StepDeltas& changed, std::span<const Membership> moves,
                 CommunityId next_id);

  bool has_circles() const { return circles_.has_value(); }
  CommunityId next_id() const { return next_id_; }

  // These four are not for circles.
  std::size_t leaf_count() const { return leaf_count_; }
  const ModularitySums& leaf_sums() const { return leaf_sums_; }
  // kNoCommunity for an absent vertex.
  CommunityId leaf_of(Vertex v) const { return deepest(v, &Level::labels).id; }
  Leaves leaves() const;

  // Ascending, and none if there is no such community.
  Array<Vertex> members_of(CommunityId id) const;

  // By level, then by id.
  Array<TreeNode> tree() const;
  // By id: those whose members or parent the last step has changed, or all as if they had just begun.
  Array<NodeReport> report_changed(const Graph& graph, const Algorithm& algorithm) const;
  Array<NodeReport> report_all(const Graph& graph, const Algorithm& algorithm) const;

  TreeFacts facts() const;
  // Throws Archive::Unsound unless the tree goes with the algorithm's communities.
  void resume(const Graph& graph, TreeFacts facts, std::span<const Membership> membership);

 private:
  struct Place {
    CommunityId id = kNoCommunity;
    std::uint32_t tier = kNone;
    Label label = kNone;
  };
  using Labels = const Array<Label>& (Level::*)() const;

  // The root is no level to users.
  std::uint32_t first_shown() const { return has_circles() ? 1 : 0; }
  const Level* level_above(std::size_t tier) const { return tier > 0 ? &tiers_[tier - 1].level : nullptr; }
  // Of the communities in the tiers, and so without the circles.
  Place deepest(Vertex v, Labels labels) const;

  void follow_graph(const Graph& graph, const StepDeltas& changed);
  void follow_algorithm(std::span<const Membership> moves);
  void account_for(const Graph& graph, std::size_t at);
  void count_leaves(Tier& tier, std::span<const Label> labels);
  void count_all_leaves();
  void count_changed_leaves(std::span<const TickDelta> arcs);
  void follow_leaves(MembershipChanges& changes);

  // The circles come after the tiers.
  std::size_t shown_end() const { return tiers_.size() + (has_circles() ? 1 : 0); }
  const Tier& tier_at(std::size_t at) const { return at < tiers_.size() ? tiers_[at] : circles_.value(); }
  TreeNode node_at(std::size_t tier, Label label) const;
  Array<Label> living_in(std::size_t tier) const;
  Array<NodeReport> report(const Graph& graph, const Algorithm& algorithm, std::size_t tier,
                           std::span<const Altered> some) const;
  void require_nesting(const Graph& graph, std::span<const Membership> membership) const;

  Executor executor_;
  std::uint32_t leaf_size_;
  Descent descent_;
  // The first is the algorithm's, or the root. The last is empty, for parts to come.
  std::deque<Tier> tiers_;
  // They have no sums, since the algorithm has those.
  std::optional<Tier> circles_;
  CommunityId next_id_ = 0;
  std::size_t leaf_count_ = 0;
  ModularitySums leaf_sums_;
  Array<std::uint32_t> places_;
};

}  // namespace shoal::nesting
