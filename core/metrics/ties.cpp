#include "core/metrics/ties.hpp"

#include "core/graph/row_merge.hpp"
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

Array<SetLink> sum_links(const Executor& executor, const Graph& graph, std::span<const Label> labels) {
  auto edges = collect<SetLink>(executor, graph.slots(), kLightGrain, [&](Range range, Array<SetLink>& out) {
    struct Arc {
      Label from;
      Vertex to;
      Ticks ticks;
    };
    // Gathered first, so that their targets' labels can be asked for ahead.
    Array<Arc> arcs;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      const std::span<const Vertex> row = graph.neighbours(v);
      graph.for_each_arc(v, 0, count_below(row.data(), graph.row_size(v), v), [&](Vertex u, Ticks ticks) {
        arcs.push_back({labels[v], u, ticks});
      });
      if (arcs.size() < 4 * kMediumGrain && v + 1 < range.end) continue;
      std::size_t size = out.size();
      out.resize(size + arcs.size());
      for (std::size_t i = 0; i < arcs.size(); ++i) {
        prefetch_line(&labels[arcs[std::min(i + 24, arcs.size() - 1)].to]);
        const Label other = labels[arcs[i].to];
        out[size] = {std::min(arcs[i].from, other), std::max(arcs[i].from, other), arcs[i].ticks};
        size += arcs[i].from != other ? 1 : 0;
      }
      out.resize(size);
      arcs.clear();
    }
  });
  const auto pair_of = [](const SetLink& link) { return pack(link.from, link.to); };
  sort_by_key(executor, edges, pair_of);
  const auto starts = run_starts(executor, edges.size(), [&](std::size_t i) { return pair_of(edges[i]); });
  Array<SetLink> links = to_be_filled<SetLink>(executor, 2 * (starts.size() - 1));
  for_each_index(executor, starts.size() - 1, [&](std::size_t run) {
    SetLink link = edges[starts[run]];
    for (std::size_t i = starts[run] + 1; i < starts[run + 1]; ++i) link.ticks += edges[i].ticks;
    links[2 * run] = link;
    links[2 * run + 1] = {link.to, link.from, link.ticks};
  });
  edges = {};
  sort_by_key(executor, links, [](const SetLink& link) { return link.from; });
  return links;
}

Array<CommunityTie> find_community_ties(const Executor& executor, const Array<SetLink>& links,
                                        double unit_ticks, std::span<const Profile> sets) {
  return collect<CommunityTie>(executor, sets.size(), kMediumGrain, [&](Range range, auto& out) {
    std::vector<std::pair<Ticks, Label>> partners;
    for (auto set = static_cast<Label>(range.begin); set < range.end; ++set) {
      const CommunityId id = sets[set].id;
      out.push_back({id, id, sets[set].inner_weight});
      double rest = sets[set].outer_weight;
      partners.clear();
      for (const SetLink& link : links_of(links, set)) partners.emplace_back(-link.ticks, link.to);
      if (!partners.empty()) {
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
