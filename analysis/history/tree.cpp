#include "analysis/history/tree.hpp"

#include <fmt/format.h>

#include "analysis/history/rows.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// The latest row of each, unless it has ended.
std::vector<TreeNode> nodes_at(const History& history, CommunityIds communities, std::size_t position) {
  std::map<CommunityId, TreeNode> found;
  std::vector<CommunityId> open(communities.begin(), communities.end());
  for (std::size_t at = position + 1; !open.empty() && at-- > 0;) {
    history.for_rows_about(Growing::kCommunities, at, keys_of(open), [&](const ResultRow& row) {
      if (is_among(open, row.whole(2))) found.emplace(row.whole(2), node_in(row));
    });
    std::erase_if(open, [&](CommunityId id) { return found.contains(id); });
  }
  std::vector<TreeNode> nodes;
  for (const auto& [id, node] : found) {
    if (node.size > 0) nodes.push_back(node);
  }
  return nodes;
}

[[noreturn]] void refuse_circle(const History& history, CommunityId community) {
  throw InputError(
      fmt::format("{}: community {} is a part of itself, so communities.csv has been changed; restore it",
                  history.folder().string(), community));
}

}  // namespace

void TreeReplay::advance() {
  history_.table(Growing::kCommunities)
      .scan<TreeNode>(
          history_.stretch(Growing::kCommunities, steps_taken_, steps_taken_ + 1),
          [](const ResultRow& row, auto& out) { out.push_back(node_in(row)); },
          [&](std::span<const TreeNode> some) {
            for (const TreeNode& node : some) {
              if (node.size > 0) nodes_[node.community] = node;
              if (node.size == 0) nodes_.erase(node.community);
            }
          });
  ++steps_taken_;
}

CommunityId TreeReplay::holder_of(CommunityId leaf, std::size_t level) const {
  auto node = nodes_.find(leaf);
  if (node == nodes_.end()) return leaf;
  while (node->second.level > level) {
    const auto parent = nodes_.find(node->second.parent);
    if (parent == nodes_.end()) break;
    if (parent->second.level >= node->second.level) refuse_circle(history_, leaf);
    node = parent;
  }
  return node->first;
}

void require_tree(const History& history) {
  if (!history.is_nested())
    throw InputError(
        fmt::format("{}: this run has no tree; run it again with --nested", history.folder().string()));
}

Array<TreeNode> tree_at(const History& history, std::size_t position) {
  require_tree(history);
  if (position == history.last()) {
    const ResultTable table = history.closing("tree.csv");
    return table.gather<TreeNode>(table.rows(), [](const ResultRow& row, auto& out) {
      out.push_back({row.whole(0), row.community(1), static_cast<std::uint32_t>(row.whole(2)),
                     static_cast<std::uint32_t>(row.whole(3))});
    });
  }
  TreeReplay replay(history);
  for (std::size_t steps = position + 1; steps > 0; --steps) replay.advance();
  Array<TreeNode> nodes;
  for (const auto& [id, node] : replay.nodes()) nodes.push_back(node);
  sort_by_key(history.executor(), nodes, [](const TreeNode& node) { return node.community; });
  sort_by_key(history.executor(), nodes, [](const TreeNode& node) { return node.level; });
  return nodes;
}

std::vector<std::size_t> count_by_level(std::span<const TreeNode> tree) {
  std::vector<std::size_t> counts;
  for (const TreeNode& node : tree) {
    if (node.level >= counts.size()) counts.push_back(0);
    ++counts.back();
  }
  return counts;
}

std::vector<TreeNode> path_to(const History& history, CommunityId community, std::size_t position) {
  std::vector<TreeNode> path;
  while (community != kNoCommunity) {
    if (std::ranges::count(path, community, &TreeNode::community) > 0) refuse_circle(history, community);
    const std::vector<TreeNode> found = nodes_at(history, {&community, 1}, position);
    if (found.empty()) break;
    path.insert(path.begin(), found[0]);
    community = found[0].parent;
  }
  return path;
}

std::vector<TreeNode> parts_at(const History& history, CommunityIds communities, std::size_t position) {
  const std::vector<RowKey> keys = keys_of(communities);
  Array<CommunityId> ever;
  for (std::size_t at = 0; at <= position; ++at) {
    history.for_rows_about(Growing::kCommunities, at, keys, [&](const ResultRow& row) {
      if (is_among(communities, row.community(kParentColumn))) ever.push_back(row.whole(2));
    });
  }
  sort_unique(history.executor(), ever);
  std::vector<TreeNode> parts = nodes_at(history, ever, position);
  std::erase_if(parts, [&](const TreeNode& node) { return !is_among(communities, node.parent); });
  return parts;
}

LeavesOf leaves_at(const History& history, CommunityIds communities, std::size_t position) {
  std::map<CommunityId, std::vector<CommunityId>> parts_of;
  for (std::vector<CommunityId> open(communities.begin(), communities.end()); !open.empty();) {
    for (const CommunityId id : open) parts_of[id];
    const std::vector<TreeNode> parts = parts_at(history, open, position);
    open.clear();
    for (const TreeNode& part : parts) {
      parts_of[part.parent].push_back(part.community);
      if (!parts_of.contains(part.community)) open.push_back(part.community);
    }
  }
  LeavesOf leaves;
  for (const CommunityId id : communities) {
    std::vector<CommunityId>& own = leaves[id];
    for (std::vector<CommunityId> open{id}; !open.empty();) {
      const CommunityId next = open.back();
      open.pop_back();
      const std::vector<CommunityId>& parts = parts_of[next];
      if (std::ranges::count(parts, id) > 0) refuse_circle(history, id);
      if (parts.empty()) own.push_back(next);
      open.insert(open.end(), parts.begin(), parts.end());
    }
    std::ranges::sort(own);
  }
  return leaves;
}

std::optional<std::uint32_t> level_in_step(const History& history, CommunityId community,
                                           std::size_t position) {
  std::optional<std::uint32_t> level;
  if (!history.is_nested()) return level;
  history.for_rows_about(Growing::kCommunities, position, keys_of({&community, 1}),
                         [&](const ResultRow& row) {
                           if (row.whole(2) == community && node_in(row).level != kNone)
                             level = node_in(row).level;
                         });
  return level;
}

}  // namespace shoal
