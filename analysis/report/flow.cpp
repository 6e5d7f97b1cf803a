#include "analysis/report/flow.hpp"

#include "analysis/history/roster.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostColumns = 48;

using Sizes = std::map<CommunityId, std::size_t>;

// From the step in which the window is full, unless that leaves little. Empty steps would show nothing.
std::vector<std::size_t> column_positions(const History& history) {
  const std::vector<StepRow>& steps = history.steps();
  const std::size_t settled = first_settled(history);
  std::vector<std::size_t> shown;
  for (std::size_t position = settled > 0 && settled + 2 <= steps.size() ? settled - 1 : 0;
       position < steps.size(); ++position) {
    if (steps[position].vertices > 0 || (position > 0 && steps[position - 1].vertices > 0))
      shown.push_back(position);
  }
  std::vector<std::size_t> positions = spread(0, shown.size(), kMostColumns);
  for (std::size_t& position : positions) position = shown[position];
  return positions;
}

// `passages` are net since the column before, and by vertex.
Json describe_column(const History& history, std::size_t position, CommunityIds drawn, Sizes& sizes,
                     const Array<Passage>& passages) {
  Sizes lost;
  std::map<std::pair<CommunityId, CommunityId>, std::size_t> flows;
  for (std::size_t first = 0, end = 0; first < passages.size(); first = end) {
    while (end < passages.size() && passages[end].vertex == passages[first].vertex) ++end;
    const std::span<const Passage> own(&passages[first], end - first);
    const auto joined = std::ranges::find_if(own, &Passage::joins);
    for (const Passage& passage : own) {
      if (passage.joins) continue;
      ++lost[passage.community];
      if (joined != own.end()) ++flows[{passage.community, joined->community}];
    }
  }
  Json column = step_json(history, position);
  column.update({{"nodes", Json::array()}, {"links", Json::array()}});
  for (const CommunityId id : drawn) {
    if (sizes[id] > 0) column["nodes"].push_back({id, sizes[id], lost[id]});
  }
  for (const auto& [route, size] : flows) column["links"].push_back({route.first, route.second, size});
  return column;
}

// Everyone who is in one of the communities, at whatever level that is.
Array<Passage> all_as_passages(const Roster& roster, const TreeReplay& tree, CommunityIds communities) {
  std::unordered_map<CommunityId, std::vector<CommunityId>> above;
  for (const auto& [id, node] : tree.nodes()) {
    auto at = tree.nodes().find(id);
    for (std::uint32_t steps = 0; steps <= node.level && at != tree.nodes().end(); ++steps) {
      if (is_among(communities, at->first)) above[id].push_back(at->first);
      at = tree.nodes().find(at->second.parent);
    }
  }
  Array<Passage> passages;
  for (Vertex v = 0; v < roster.vertex_count(); ++v) {
    const auto found =
        roster.communities_of(v).empty() ? above.end() : above.find(roster.communities_of(v)[0]);
    if (found == above.end()) continue;
    for (const CommunityId id : found->second) passages.push_back({v, id, true});
  }
  return passages;
}

// Moves tell only of leaves, and a whole part may change its parent. So the columns are compared instead.
Flow trace_flow_in_tree(History& history, CommunityIds followed, CommunityIds drawn,
                        std::span<const std::size_t> points) {
  const std::vector<std::size_t> columns = column_positions(history);
  const auto key = [](const Passage& passage) { return std::pair(passage.vertex, passage.community); };
  Flow flow;
  Sizes sizes;
  Roster roster(history);
  TreeReplay tree(history);
  Array<Passage> earlier;
  std::vector<Moment> ends;
  for (std::size_t position = 0; position <= history.last(); ++position) {
    roster.advance();
    tree.advance();
    for (const CommunityId id : followed) {
      const auto node = tree.nodes().find(id);
      if (node == tree.nodes().end() && sizes[id] > 0) ends.push_back({id, position - 1});
      sizes[id] = node == tree.nodes().end() ? 0 : node->second.size;
      if (std::ranges::binary_search(points, position)) flow.sizes[id].push_back(sizes[id]);
    }
    if (!std::ranges::binary_search(columns, position)) continue;
    Array<Passage> now = all_as_passages(roster, tree, drawn);
    if (!std::ranges::is_sorted(now, {}, key)) std::ranges::sort(now, {}, key);
    for (Passage& passage : earlier) passage.joins = false;
    Array<Passage> passages;
    if (!flow.columns.empty())
      std::ranges::set_symmetric_difference(earlier, now, std::back_inserter(passages), {}, key, key);
    flow.columns.push_back(describe_column(history, position, drawn, sizes, passages));
    earlier = std::move(now);
  }
  std::vector<std::vector<Name>> members = members_at_each(history, ends);
  for (std::size_t i = 0; i < ends.size(); ++i) flow.last_members[ends[i].community] = std::move(members[i]);
  return flow;
}

}  // namespace

std::vector<std::size_t> spread(std::size_t first, std::size_t end, std::size_t most) {
  const std::size_t count = end - first;
  const std::size_t stride = count <= most ? 1 : (count - 2) / (most - 1) + 1;
  std::vector<std::size_t> positions;
  for (std::size_t position = first; position + 1 < end; position += stride) positions.push_back(position);
  if (count > 0) positions.push_back(end - 1);
  return positions;
}

Flow trace_flow(History& history, CommunityIds followed, CommunityIds drawn,
                std::span<const std::size_t> points) {
  if (history.is_nested()) return trace_flow_in_tree(history, followed, drawn, points);
  const std::vector<std::size_t> columns = column_positions(history);
  Flow flow;
  Sizes sizes;
  Array<Passage> since_column;
  for (std::size_t position = 0; position <= history.last(); ++position) {
    const Array<Passage> passages = passages_in(history, followed, position);
    for (const Passage& passage : passages) {
      std::size_t& size = sizes[passage.community];
      size = passage.joins ? size + 1 : size - 1;
      if (!flow.columns.empty() && std::ranges::binary_search(drawn, passage.community))
        since_column.push_back(passage);
    }
    for (const Passage& passage : passages) {
      if (sizes[passage.community] == 0) flow.last_members[passage.community].push_back(passage.vertex);
    }
    if (std::ranges::binary_search(points, position)) {
      for (const CommunityId id : followed) flow.sizes[id].push_back(sizes[id]);
    }
    if (std::ranges::binary_search(columns, position))
      flow.columns.push_back(
          describe_column(history, position, drawn, sizes, net_passages(std::exchange(since_column, {}))));
  }
  return flow;
}

}  // namespace shoal
