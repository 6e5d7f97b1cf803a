#include "core/algorithms/dcdem.hpp"

#include "core/metrics/structure.hpp"
#include "core/overlap/edge_clustering.hpp"

namespace shoal {
namespace {

// The two measures have different scales, so each has its own default.
constexpr double kStaticEpsilon = 0.2;
constexpr double kDynamicEpsilon = 0.3;
constexpr double kDefaultCoreEdges = 4;
constexpr double kDefaultBeta = 0.5;
constexpr double kDefaultTheta = 0.05;

}  // namespace

void Dcdem::start(const Graph& graph, Grouping /*initial*/) { detect(graph, false); }

Touched Dcdem::update(Graph& graph, Delta& delta) {
  graph.apply(executor(), delta);
  detect(graph, is_dynamic_);
  return std::nullopt;
}

void Dcdem::detect(const Graph& graph, bool remembers) {
  const SortedGraph plain(executor(), graph);
  const EdgeSimilarity similarity =
      remembers ? EdgeSimilarity(context(), plain, options_.epsilon.value_or(kDynamicEpsilon), cover_,
                                 options_.beta.value_or(kDefaultBeta))
                : EdgeSimilarity(context(), plain, options_.epsilon.value_or(kStaticEpsilon));
  Grouping clusters =
      cluster_edges(executor(), plain, similarity,
                    static_cast<std::uint32_t>(options_.core_edges.value_or(kDefaultCoreEdges)));
  place_leftovers(executor(), plain, similarity, clusters);
  if (remembers)
    merge_small_clusters(executor(), vertices_of(executor(), plain, similarity, clusters),
                         options_.theta.value_or(kDefaultTheta), clusters);
  const Cover linked = vertices_of(executor(), plain, similarity, clusters);

  // A vertex without a neighbour is a community of its own.
  cover_ = {{0}, {}, linked.count};
  communities().of.resize(graph.slots());
  for (Vertex v = 0; v < graph.slots(); ++v) {
    cover_.labels.append(linked.of(v));
    if (linked.of(v).empty() && graph.present(v)) cover_.labels.push_back(cover_.count++);
    cover_.starts.push_back(cover_.labels.size());
    communities().of[v] = graph.present(v) ? cover_.of(v).front() : kNone;
  }
  communities().count = cover_.count;
}

double Dcdem::modularity(const Graph& graph) const {
  return overlapping_modularity(executor(), graph, cover_, 1);
}

void Dcdem::resume(const Graph& graph, const Cover& cover, std::uint64_t draws) {
  Algorithm::resume(graph, cover, draws);
  cover_ = cover.copy();
}

}  // namespace shoal
