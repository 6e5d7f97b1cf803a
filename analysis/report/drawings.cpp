#include "analysis/report/drawings.hpp"

namespace shoal {
namespace {

constexpr std::size_t kCommunitiesDrawn = 120;

// Gives each node its position when it is first met.
template <class Node>
class Placing {
 public:
  std::size_t place(Node node) {
    const auto [found, is_new] = positions_.try_emplace(node, nodes_.size());
    if (is_new) nodes_.push_back(node);
    return found->second;
  }
  bool has(Node node) const { return positions_.contains(node); }
  const std::vector<Node>& nodes() const { return nodes_; }

 private:
  std::map<Node, std::size_t> positions_;
  std::vector<Node> nodes_;
};

}  // namespace

Array<Sized> sizes_at_end(const History& history) {
  const ResultTable hubs = history.closing("hubs.csv");
  Array<Sized> sizes;
  hubs.scan<Sized>(
      hubs.rows(),
      [](const ResultRow& row, auto& out) {
        out.push_back({row.whole(0), row.whole(1)});
      },
      [&](std::span<const Sized> part) {
        for (const Sized& one : part) {
          if (one.size > 0 && (sizes.empty() || sizes.back().id < one.id)) sizes.push_back(one);
        }
      });
  return sizes;
}

Json draw_communities(const History& history, const Array<Sized>& sizes, CommunityIds first,
                      CommunityIds largest) {
  const std::optional<ResultTable> table = history.closing_if_there("ties.csv");
  if (!table) return nullptr;
  const auto ties = table->gather<CommunityTie>(table->rows(), [](const ResultRow& row, auto& out) {
    const CommunityTie tie = tie_in(row);
    if (tie.other != tie.community && tie.other != kNoCommunity) out.push_back(tie);
  });
  const auto ties_of = [&](CommunityId id) {
    return std::span(std::ranges::lower_bound(ties, id, {}, &CommunityTie::community),
                     std::ranges::upper_bound(ties, id, {}, &CommunityTie::community));
  };
  Placing<CommunityId> drawn;
  Json nodes = Json::array();
  const auto add = [&](CommunityId id) {
    const Sized* found = std::ranges::lower_bound(sizes, id, {}, &Sized::id);
    if (found == sizes.end() || found->id != id || drawn.has(id) || nodes.size() == kCommunitiesDrawn) return;
    drawn.place(id);
    nodes.push_back({id, found->size});
  };
  std::ranges::for_each(first, add);
  for (const CommunityIds some : {first, largest}) {
    for (const CommunityId id : some) {
      // One without ties would only take room from those that have some.
      if (!ties_of(id).empty() || sizes.size() <= kCommunitiesDrawn) add(id);
      for (const CommunityTie& tie : ties_of(id)) add(tie.other);
    }
  }
  std::map<std::pair<std::size_t, std::size_t>, double> weights;
  for (std::size_t from = 0; from < nodes.size(); ++from) {
    for (const CommunityTie& tie : ties_of(drawn.nodes()[from])) {
      if (drawn.has(tie.other)) weights[std::minmax({from, drawn.place(tie.other)})] = tie.weight;
    }
  }
  Json drawing{{"nodes", std::move(nodes)}, {"ties", Json::array()}};
  for (const auto& [ends, weight] : weights) drawing["ties"].push_back({ends.first, ends.second, weight});
  return drawing;
}

std::map<CommunityId, Json> draw_members(History& history, CommunityIds communities) {
  std::map<CommunityId, Json> drawings;
  const std::optional<ResultTable> table = history.closing_if_there("member_ties.csv");
  if (!table) return drawings;
  std::map<CommunityId, Placing<Name>> members;
  table->for_each_row([&](const ResultRow& row) {
    if (!std::ranges::binary_search(communities, row.whole(0))) return;
    Placing<Name>& own = members[row.whole(0)];
    drawings[row.whole(0)]["ties"].push_back(
        {own.place(history.name_in(row, 1)), own.place(history.name_in(row, 2)), row.number(3)});
  });
  for (const auto& [id, own] : members) drawings[id]["nodes"] = ids_json(history, own.nodes());
  return drawings;
}

}  // namespace shoal
