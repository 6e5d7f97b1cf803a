// The heap has one offer for each community: the best gain that it had when it last looked. It looks again
// when it merges, and when its offer comes to the top.
#include "core/phases/greedy_merging.hpp"

#include <queue>
#include <tuple>
#include <vector>

#include "core/phases/contraction.hpp"
#include "core/phases/move_rater.hpp"
#include "parallel/union_find.hpp"

namespace shoal {
namespace {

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
      graph.for_each_arc(v, [&](Vertex u, Ticks ticks) { links_[v].push_back({ticks, u}); });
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

  // It also adds up the links whose other ends have merged since.
  Rating best_partner(Label set) {
    Array<LabelTicks>& links = links_[set];
    RatingMap ratings = context_.open_ratings(0, links.size(), volumes_.size());
    for (const auto [ticks, label] : links) ratings.add(sets_.root(label), ticks);
    links.clear();
    const Gains gains(penalty_, volumes_[set], volumes_[set]);
    Rating best;
    ratings.drain([&](Label label, Ticks ticks) {
      if (label == set) return;
      links.push_back({ticks, label});
      if (const double gain = gains.value(ticks, volumes_[label]); gain > best.gain) best = {label, gain};
    });
    return best;
  }

  void offer(Label set, Rating best) {
    if (best.to != kNone) offers_.push({best.gain, set, versions_[set]});
  }

  void merge(Label a, Label b) {
    const auto [kept, gone] = std::minmax(a, b);
    sets_.unite(kept, gone);
    if (links_[kept].size() < links_[gone].size()) std::swap(links_[kept], links_[gone]);
    links_[kept].append(std::exchange(links_[gone], {}));
    volumes_[kept] += volumes_[gone];
    ++versions_[kept];
    ++versions_[gone];
    offer(kept, best_partner(kept));
  }

  PhaseContext& context_;
  double penalty_;
  UnionFind sets_;
  std::vector<Array<LabelTicks>> links_;
  Array<Ticks> volumes_;
  Array<std::uint32_t> versions_;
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
