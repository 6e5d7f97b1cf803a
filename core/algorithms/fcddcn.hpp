// The FCDDCN baseline (Bansal et al. 2011), reconstructed from a survey's description. CNM's merges are
// recorded. After a batch they are replayed up to the first that involves a changed vertex, and merging goes
// on from there.
#pragma once

#include "core/algorithms/algorithm.hpp"
#include "core/phases/greedy_merging.hpp"
#include "parallel/union_find.hpp"

namespace shoal {

class Fcddcn final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void start(const Graph& graph, Grouping initial) override {
    communities() = std::move(initial);
    merges_ = merge_greedily(context(), graph, communities());
  }

  Touched update(Graph& graph, Delta& delta) override {
    graph.apply(executor(), delta);
    Array<std::uint8_t> is_changed(graph.slots(), 0);
    for (const RowDelta& row : delta.rows) is_changed[row.vertex] = 1;
    // A vertex's first merge names it, since it is alone until then.
    const auto involves_change = [&](Merge merge) {
      return is_changed[merge.u] != 0 || is_changed[merge.v] != 0;
    };
    merges_.resize(
        static_cast<std::size_t>(std::ranges::find_if(merges_, involves_change) - merges_.begin()));

    UnionFind sets(executor(), graph.slots());
    for (const auto [u, v] : merges_) sets.unite(u, v);
    communities() =
        complete(executor(), graph,
                 tabulate(executor(), graph.slots(), [&](Vertex v) { return sets.root(v); }), graph.slots());
    merges_.append(merge_greedily(context(), graph, communities()));
    return std::nullopt;
  }

  void serialize_cache(Archive& archive) override {
    archive.packed(merges_, &Merge::u, &Merge::v);
    Archive::require(std::ranges::all_of(
        merges_, [&](Merge merge) { return std::max(merge.u, merge.v) < labels().size(); }));
  }

 private:
  Array<Merge> merges_;
};

}  // namespace shoal
