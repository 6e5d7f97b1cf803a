// Nested communities as they were at any step. communities.csv has a row whenever one's size or parent
// changes.
#pragma once

#include <map>
#include <unordered_map>

#include "analysis/history/history.hpp"

namespace shoal {

// Throws InputError if the run has none.
void require_tree(const History& history);

// By level, then by id. Throws InputError if the run has no tree.
Array<TreeNode> tree_at(const History& history, std::size_t position);

// For such a tree, how many communities each level has.
std::vector<std::size_t> count_by_level(std::span<const TreeNode> tree);

// The whole tree, a step at a time from before the first.
class TreeReplay {
 public:
  explicit TreeReplay(const History& history) : history_(history) {}

  // The community of that level which holds this leaf, or the leaf itself if it lies above the level.
  CommunityId holder_of(CommunityId leaf, std::size_t level) const;

  void advance();
  const std::unordered_map<CommunityId, TreeNode>& nodes() const { return nodes_; }

 private:
  const History& history_;
  std::size_t steps_taken_ = 0;
  std::unordered_map<CommunityId, TreeNode> nodes_;
};

// The rest read only the rows that they need.

// From the top down to that community. Empty if it does not live at that step.
std::vector<TreeNode> path_to(const History& history, CommunityId community, std::size_t position);

// By id.
std::vector<TreeNode> parts_at(const History& history, CommunityIds communities, std::size_t position);

// For each, its leaves, ascending. One without parts is its own.
using LeavesOf = std::map<CommunityId, std::vector<CommunityId>>;
LeavesOf leaves_at(const History& history, CommunityIds communities, std::size_t position);

// That of a community which has changed in this step. Nothing without a tree, or for a circle that has ended.
std::optional<std::uint32_t> level_in_step(const History& history, CommunityId community,
                                           std::size_t position);

}  // namespace shoal
