// The heap has one offer for each community: the best gain that it had when it last looked. It looks again
// when it merges, and when its offer comes to the top.
#include "core/phases/greedy_merging.hpp"

#include <map>
#include <queue>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "core/phases/contraction.hpp"
#include "core/phases/move_rater.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

// A community's links to the others. A hub would read all its links for each merge, so it also ranks them: of
// those with equal ticks, the one with the least volume gains most.
class Links {
 public:
  const std::unordered_map<Label, Ticks>& all() const { return ticks_; }
  void erase(Label other) { ticks_.erase(other); }

  void add(Label other, Ticks ticks, Ticks volume) {
    const Ticks sum = ticks_[other] += ticks;
    if (!ranked_.empty()) ranked_[sum].emplace(volume, other);
  }

  // Among at least those that are wanted. Of equals, the lowest label wins.
  Rating best(const Gains& gains, const Array<Ticks>& volumes, std::size_t many,
              FunctionRef<bool(Label)> is_wanted) {
    Rating best;
    const auto consider = [&](Label other, Ticks ticks) {
      const double gain = gains.value(ticks, volumes[other]);
      if (gain > best.gain || (gain == best.gain && gain > 0 && other < best.to)) best = {other, gain};
    };
    if (ranked_.empty()) {
      for (const auto& [other, ticks] : ticks_) {
        if (is_wanted(other)) consider(other, ticks);
        if (ticks_.size() > many) ranked_[ticks].emplace(volumes[other], other);
      }
      return best;
    }
    for (auto rank = ranked_.begin();
         rank != ranked_.end() && static_cast<double>(rank->first) >= best.gain;) {
      bring_up_to_date(rank->second, rank->first, volumes);
      if (!rank->second.empty()) consider(rank->second.top().second, rank->first);
      rank = rank->second.empty() ? ranked_.erase(rank) : std::next(rank);
    }
    return best;
  }

 private:
  using Entry = std::pair<Ticks, Label>;
  using ByVolume = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

  // Volumes only grow, so once the first entry is right it is the least.
  void bring_up_to_date(ByVolume& entries, Ticks ticks, const Array<Ticks>& volumes) const {
    while (!entries.empty()) {
      const auto [volume, other] = entries.top();
      const auto link = ticks_.find(other);
      const bool lasts = link != ticks_.end() && link->second == ticks;
      if (lasts && volume == volumes[other]) return;
      entries.pop();
      if (lasts) entries.emplace(volumes[other], other);
    }
  }

  std::unordered_map<Label, Ticks> ticks_;
  std::map<Ticks, ByVolume, std::greater<>> ranked_;
};

class GreedyMerger {
 public:
  GreedyMerger(PhaseContext& context, const Graph& graph)
      : context_(context),
        penalty_(context.penalty(graph)),
        sets_(context.executor(), graph.slots()),
        links_(graph.slots()),
        volumes_(tabulate(context.executor(), graph.slots(), [&](Vertex v) { return graph.degree(v); })),
        versions_(graph.slots(), 0) {
    for (Vertex v = 0; v < graph.slots(); ++v) {
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) {
        if (u != v) links_[v].add(u, ticks, volumes_[u]);
      });
      offer(v, best_partner(v));
    }
  }

  Array<Merge> run() {
    Array<Merge> merges;
    while (!offers_.empty()) {
      const Offer top = offers_.top();
      offers_.pop();
      if (top.version != versions_[top.set]) continue;
      context_.executor().check_stop();
      const Rating best = best_partner(top.set);
      if (best.gain < top.gain) {
        offer(top.set, best);
      } else {
        merges.push_back({top.set, best.to});
        merge(top.set, best.to);
      }
    }
    return merges;
  }

  Label set_of(Vertex v) { return sets_.root(v); }

 private:
  // A pair's gain is at most the offer of the one of the two that changed last.
  struct Offer {
    double gain;
    Label set;
    std::uint32_t version;

    bool operator<(const Offer& other) const { return std::tie(gain, other.set) < std::tie(other.gain, set); }
  };

  // It leaves to the others the pairs that they have changed, or all leaves of a hub would look again each
  // time.
  Rating best_partner(Label set) {
    constexpr std::size_t kManyLinks = 64;
    return links_[set].best({penalty_, volumes_[set], volumes_[set]}, volumes_,
                            context_.executor().grain(kManyLinks),
                            [&](Label other) { return versions_[other] <= versions_[set]; });
  }

  void offer(Label set, Rating best) {
    if (best.to != kNone) offers_.push({best.gain, set, versions_[set]});
  }

  // The one with fewer links goes, so that a link is renamed only a few times.
  void merge(Label kept, Label gone) {
    if (links_[kept].all().size() < links_[gone].all().size()) std::swap(kept, gone);
    sets_.unite(kept, gone);
    volumes_[kept] += volumes_[gone];
    const Links moved = std::exchange(links_[gone], {});
    for (const auto& [other, ticks] : moved.all()) {
      links_[other].erase(gone);
      if (other == kept) continue;
      links_[other].add(kept, ticks, volumes_[kept]);
      links_[kept].add(other, ticks, volumes_[other]);
    }
    versions_[kept] = versions_[gone] = ++merges_;
    offer(kept, best_partner(kept));
  }

  PhaseContext& context_;
  double penalty_;
  UnionFind sets_;
  std::vector<Links> links_;
  Array<Ticks> volumes_;
  // The number of the last merge that each has had a part in.
  Array<std::uint32_t> versions_;
  std::uint32_t merges_ = 0;
  std::priority_queue<Offer> offers_;
};

}  // namespace

Array<Merge> merge_greedily(PhaseContext& context, const Graph& graph, Grouping& communities) {
  const Executor& executor = context.executor();
  const Contraction sets(context, graph, linked_only(executor, graph, communities));
  GreedyMerger merger(context, sets.graph());
  Array<Merge> merges = merger.run();
  for (Merge& merge : merges) merge = {sets.member_of(merge.u), sets.member_of(merge.v)};
  const Vertex count = sets.graph().slots();
  communities =
      sets.down(executor, {tabulate(executor, count, [&](Vertex set) { return merger.set_of(set); }), count});
  return merges;
}

}  // namespace shoal
