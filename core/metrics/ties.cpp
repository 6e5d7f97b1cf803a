#include "core/metrics/ties.hpp"

#include "parallel/sort.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMembersDrawn = 40;
constexpr std::size_t kLargestDrawn = 200;
constexpr std::size_t kTightestDrawn = 1000;

// Adds the `most` sets from `first` on that have the highest merit.
void add_best(Array<Label>& chosen, std::size_t first, const Array<double>& merit, std::size_t most) {
  Array<Label> ranked(merit.size() - first);
  std::iota(ranked.begin(), ranked.end(), static_cast<Label>(first));
  const std::span<Label> best = std::span(ranked).first(std::min(most, ranked.size()));
  std::ranges::nth_element(ranked, ranked.begin() + best.size(), {},
                           [&](Label set) { return std::pair(-merit[set], set); });
  chosen.append(best);
}

Array<Vertex> best_connected(const Graph& graph, std::span<const Vertex> members) {
  Array<Vertex> best(std::min(members.size(), kMembersDrawn));
  const auto rank = [&](Vertex v) { return pack(kNone - graph.row_size(v), v); };
  std::partial_sort_copy(members.begin(), members.end(), best.begin(), best.end(),
                         [&](Vertex a, Vertex b) { return rank(a) < rank(b); });
  std::ranges::sort(best);
  return best;
}

}  // namespace

Array<CommunityTie> find_community_ties(const Executor& executor, const Graph& coarse, double unit_ticks,
                                        std::span<const Profile> sets) {
  return collect<CommunityTie>(executor, sets.size(), kMediumGrain, [&](Range range, auto& out) {
    std::vector<std::pair<Ticks, Label>> partners;
    for (auto set = static_cast<Label>(range.begin); set < range.end; ++set) {
      const CommunityId id = sets[set].id;
      out.push_back({id, id, sets[set].inner_weight});
      double rest = sets[set].outer_weight;
      if (coarse.row_size(set) > 0) {
        partners.clear();
        coarse.for_each_arc(set, [&](Label other, Ticks ticks) {
          if (other != set) partners.emplace_back(-ticks, other);
        });
        const std::size_t listed = std::min(partners.size(), kPartnersOfCommunity);
        std::ranges::partial_sort(partners, partners.begin() + static_cast<std::ptrdiff_t>(listed));
        Ticks unlisted = 0;
        for (std::size_t i = 0; i < partners.size(); ++i) {
          if (i < listed)
            out.push_back(
                {id, sets[partners[i].second].id, static_cast<double>(-partners[i].first) / unit_ticks});
          if (i >= listed) unlisted -= partners[i].first;
        }
        rest = static_cast<double>(unlisted) / unit_ticks;
      }
      if (rest > 0) out.push_back({id, kNoCommunity, rest});
    }
  });
}

Array<MemberTie> find_member_ties(const Executor& executor, const Graph& graph, const Members& members,
                                  std::span<const Profile> sets) {
  const auto sizes = tabulate(executor, sets.size(), [&](std::size_t i) -> double { return sets[i].size; });
  const auto tightness = tabulate(executor, sets.size(), [&](std::size_t i) { return sets[i].tightness(); });
  Array<Label> chosen;
  add_best(chosen, 0, sizes, kLargestDrawn);
  add_best(chosen, 0, tightness, kTightestDrawn);
  // Ids are given out in order, so the young come last.
  add_best(chosen, sets.size() - sets.size() / 4, tightness, kTightestDrawn);
  sort_unique(executor, chosen);
  return collect<MemberTie>(executor, chosen.size(), kHeavyGrain / 4, [&](Range range, auto& out) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const Array<Vertex> drawn = best_connected(graph, members.of(chosen[i]));
      for (const Vertex& u : drawn) {
        for (const Vertex v : std::span(&u + 1, drawn.end())) {
          const double weight = graph.weight(u, v) / graph.traits().unit();
          if (weight > 0) out.push_back({sets[chosen[i]].id, u, v, weight});
        }
      }
    }
  });
}

}  // namespace shoal
