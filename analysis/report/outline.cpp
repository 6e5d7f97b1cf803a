#include "analysis/report/outline.hpp"

#include <queue>

#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostNodes = 15000;
constexpr std::size_t kMembersOfLeaf = 40;
constexpr std::size_t kMemberBytes = 700'000;

struct Chosen {
  const TreeNode* node;
  std::size_t parts;
  std::size_t parent;
};

// A reader goes down through the largest, so the second of two siblings counts as twice as far away.
std::vector<Chosen> choose_nodes(const Array<TreeNode>& by_parent) {
  struct Turn {
    double distance;
    const TreeNode* node;
    std::size_t rank;
    std::size_t parent;

    bool operator<(const Turn& other) const {
      return std::tie(distance, node) > std::tie(other.distance, other.node);
    }
  };
  const auto parts_of = [&](CommunityId id) {
    return std::span<const TreeNode>(std::ranges::lower_bound(by_parent, id, {}, &TreeNode::parent),
                                     std::ranges::upper_bound(by_parent, id, {}, &TreeNode::parent));
  };
  std::priority_queue<Turn> turns;
  if (const auto top = parts_of(kNoCommunity); !top.empty()) turns.push({1, top.data(), 1, SIZE_MAX});
  std::vector<Chosen> chosen;
  while (!turns.empty() && chosen.size() < kMostNodes) {
    const auto [distance, node, rank, parent] = turns.top();
    turns.pop();
    const auto parts = parts_of(node->community);
    if (!parts.empty()) turns.push({distance, parts.data(), 1, chosen.size()});
    chosen.push_back({node, parts.size(), parent});
    if (node + 1 != by_parent.end() && node[1].parent == node->parent)
      turns.push(
          {distance * static_cast<double>(rank + 1) / static_cast<double>(rank), node + 1, rank + 1, parent});
  }
  return chosen;
}

}  // namespace

Json outline_tree(History& history, std::span<const TreeNode> tree) {
  Array<TreeNode> by_parent(tree);
  sort_by_key(history.executor(), by_parent, [](const TreeNode& node) { return ~node.size; });
  sort_by_key(history.executor(), by_parent, [](const TreeNode& node) { return node.parent; });
  const std::vector<Chosen> chosen = choose_nodes(by_parent);
  Array<CommunityId> leaves;
  for (const Chosen& one : chosen) {
    if (one.parts == 0) leaves.push_back(one.node->community);
  }
  sort_unique(history.executor(), leaves);
  MemberLists members = members_of_leaves(history, leaves, history.last());
  Json outline{{"nodes", Json::array()}, {"counts", count_by_level(tree)}};
  std::size_t bytes = 0;
  for (const auto& [node, parts, parent] : chosen) {
    const std::span<const Name> own = members.of[node->community];
    Json ids = ids_json(history, own.first(bytes < kMemberBytes ? std::min(own.size(), kMembersOfLeaf) : 0));
    for (const Json& id : ids)
      bytes += std::min<std::size_t>(id.get_ref<const std::string&>().size(), 256) + 3;
    outline["nodes"].push_back(
        {node->community, node->size, parts, parent == SIZE_MAX ? Json() : Json(parent), std::move(ids)});
  }
  return outline;
}

}  // namespace shoal
