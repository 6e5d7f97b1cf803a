#include "core/metrics/ties.hpp"

#include "parallel/intersect.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMembersDrawn = 40;
constexpr std::size_t kLargestDrawn = 200;
constexpr std::size_t kTightestDrawn = 1000;

// The `most` sets from `first` on that have the highest merit.
Array<Label> best_sets(const Executor& executor, std::size_t first, const Array<double>& merit,
                       std::size_t most) {
  const auto keep_best = [&](Array<Label>& ranked) {
    if (ranked.size() <= most) return;
    std::ranges::nth_element(ranked, ranked.begin() + most, {},
                             [&](Label set) { return std::pair(-merit[set], set); });
    ranked.resize(most);
  };
  Array<Label> best =
      collect<Label>(executor, merit.size() - first, kLightGrain, [&](Range range, Array<Label>& out) {
        out.resize(range.end - range.begin);
        std::iota(out.begin(), out.end(), static_cast<Label>(first + range.begin));
        keep_best(out);
      });
  keep_best(best);
  return best;
}

std::uint32_t count_inner(const Graph& graph, const Members& members, std::span<const Label> set_of,
                          Label set, Vertex v) {
  std::uint32_t count = 0;
  for (const Vertex u : graph.neighbours(v)) {
    const bool is_inside = set_of.empty() ? std::ranges::binary_search(members.of(set), u) : set_of[u] == set;
    count += is_inside && u != v ? 1 : 0;
  }
  return count;
}

// Keeps the `most` lowest, ascending.
void offer_rank(Array<std::uint64_t>& best, std::size_t most, std::uint64_t rank) {
  if (best.size() == most && rank > best.back()) return;
  if (best.size() < most) best.push_back(rank);
  // Each place gets the middle one of its own, the one before and the new, which needs no branch.
  best[best.size() - 1] = UINT64_MAX;
  for (std::size_t i = best.size() - 1; i > 0; --i) best[i] = std::min(best[i], std::max(best[i - 1], rank));
  best[0] = std::min(best[0], rank);
}

// Fills `best` with up to `most` members, the best-connected first, as pack(kNone - neighbours, vertex). It
// asks ahead into the lists of the next sets.
void rank_members(const Graph& graph, const Members& members, Label set, std::size_t most,
                  Array<std::uint64_t>& best) {
  best.clear();
  for (std::size_t at = members.starts[set]; at < members.starts[set + 1]; ++at) {
    graph.prefetch_row(members.vertices[std::min(at + 24, members.vertices.size() - 1)]);
    offer_rank(best, most, pack(kNone - graph.row_size(members.vertices[at]), members.vertices[at]));
  }
}

// Those who may be among the set's hubs. The best-connected set a mark that few others have the neighbours
// to reach.
void add_contenders(const Graph& graph, const Members& members, std::span<const Label> set_of, Label set,
                    Array<std::uint64_t>& best, Array<Vertex>& contenders) {
  if (members.of(set).size() <= 4 * kHubsOfCommunity) return contenders.append(members.of(set));
  rank_members(graph, members, set, 2 * kHubsOfCommunity, best);
  for (const std::uint64_t rank : best) graph.prefetch_targets(low_half(rank));
  for (std::uint64_t& rank : best) rank = count_inner(graph, members, set_of, set, low_half(rank));
  std::ranges::sort(best, std::greater<>{});
  for (const Vertex v : members.of(set)) {
    if (graph.row_size(v) >= best[kHubsOfCommunity - 1]) contenders.push_back(v);
  }
}

// Sets in a task, where they may be of any size.
std::size_t grain_of_sets(std::size_t sets) {
  return std::clamp<std::size_t>(sets / 512, 1, kMediumGrain / 4);
}

}  // namespace

Array<CommunityTie> find_community_ties(const Executor& executor, const Graph& links, double unit_ticks,
                                        std::span<const Profile> sets) {
  return collect<CommunityTie>(
      executor, sets.size(), grain_of_sets(sets.size()), [&](Range range, auto& out) {
        for (auto set = static_cast<Label>(range.begin); set < range.end; ++set) {
          const CommunityId id = sets[set].id;
          out.push_back({id, id, sets[set].inner_weight});
          // As (-ticks, partner), ascending.
          std::array<std::pair<Ticks, Label>, kPartnersOfCommunity> strongest{};
          Ticks unlisted = 0;
          if (set < links.slots()) {
            links.for_each_arc(set, [&](Label other, Ticks ticks) {
              std::pair partner(-ticks, other);
              if (other == set) return;
              unlisted += ticks;
              if (partner > strongest.back()) return;
              for (auto& held : strongest) {
                if (partner < held) std::swap(partner, held);
              }
            });
          }
          for (const auto& [negated, other] : strongest) {
            if (negated < 0) out.push_back({id, sets[other].id, static_cast<double>(-negated) / unit_ticks});
            unlisted += negated;
          }
          const double rest =
              strongest[0].first < 0 ? static_cast<double>(unlisted) / unit_ticks : sets[set].outer_weight;
          if (rest > 0) out.push_back({id, kNoCommunity, rest});
        }
      });
}

Array<Hub> find_hubs(const Executor& executor, const Graph& graph, const Members& members,
                     std::span<const Label> set_of, std::span<const CommunityId> ids) {
  return collect<Hub>(executor, ids.size(), grain_of_sets(ids.size()), [&](Range range, Array<Hub>& out) {
    Array<std::uint64_t> best;
    Array<Vertex> contenders;
    Array<std::size_t> ends;
    for (auto set = static_cast<Label>(range.begin); set < range.end; ++set) {
      add_contenders(graph, members, set_of, set, best, contenders);
      ends.push_back(contenders.size());
    }
    const auto ahead = [&](std::size_t at) { return contenders[std::min(at, contenders.size() - 1)]; };
    std::size_t at = 0;
    for (auto set = static_cast<Label>(range.begin); set < range.end; ++set) {
      for (best.clear(); at < ends[set - range.begin]; ++at) {
        graph.prefetch_row(ahead(at + 24));
        graph.prefetch_targets(ahead(at + 12));
        if (!set_of.empty()) {
          for (const Vertex u : graph.neighbours(ahead(at + 3))) prefetch_line(&set_of[u]);
        }
        const Vertex v = contenders[at];
        offer_rank(best, kHubsOfCommunity, pack(kNone - count_inner(graph, members, set_of, set, v), v));
      }
      const auto size = static_cast<std::uint32_t>(members.of(set).size());
      for (const std::uint64_t rank : best)
        out.push_back(
            {ids[set], size, low_half(rank), graph.row_size(low_half(rank)), kNone - high_half(rank)});
    }
  });
}

Array<MemberTie> find_member_ties(const Executor& executor, const Graph& graph, const Members& members,
                                  std::span<const Profile> sets) {
  const auto sizes = tabulate(executor, sets.size(), [&](std::size_t i) -> double { return sets[i].size; });
  const auto tightness = tabulate(executor, sets.size(), [&](std::size_t i) { return sets[i].tightness(); });
  Array<Label> chosen = best_sets(executor, 0, sizes, kLargestDrawn);
  chosen.append(best_sets(executor, 0, tightness, kTightestDrawn));
  // Ids are given out in order, so the young come last.
  chosen.append(best_sets(executor, sets.size() - sets.size() / 4, tightness, kTightestDrawn));
  sort_unique(executor, chosen);
  return collect<MemberTie>(
      executor, chosen.size(), 2 * grain_of_sets(chosen.size()), [&](Range range, auto& out) {
        Array<std::uint64_t> best;
        for (std::size_t i = range.begin; i < range.end; ++i) {
          rank_members(graph, members, chosen[i], kMembersDrawn, best);
          Array<Vertex> drawn(best.size());
          std::ranges::transform(best, drawn.begin(), low_half);
          std::ranges::sort(drawn);
          for (const Vertex u : drawn) graph.prefetch_targets(u);
          for (const Vertex& u : drawn) {
            const std::span<const Vertex> later(&u + 1, drawn.end());
            for_each_common(later, graph.neighbours(u), [&](std::size_t at, std::size_t position) {
              const double weight =
                  graph.weight_at(u, static_cast<std::uint32_t>(position)) / graph.traits().unit();
              if (weight > 0) out.push_back({sets[chosen[i]].id, u, later[at], weight});
            });
          }
        }
      });
}

}  // namespace shoal
