#include <gtest/gtest.h>

#include "core/overlap/edge_clustering.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

using LikeEdges = std::vector<std::set<EdgeId>>;

// Every pair of adjacent edges, by the papers' formulas as they are written.
LikeEdges compare_all_pairs(const Model& model, const SortedGraph& graph, const EdgeSimilarity& similarity,
                            double epsilon, const Cover* before) {
  const std::map<Vertex, std::set<Vertex>> around = model.neighbours();
  const auto evolved = [&](Vertex a, Vertex b) { return before->of(a)[0] == before->of(b)[0] ? 1.0 : 0.5; };
  const auto measure = [&](Vertex i, Vertex j) {
    double shared = 0;
    double all = 0;
    if (before == nullptr) {
      std::set<Vertex> either{i, j};
      for (const Vertex end : {i, j}) either.insert(around.at(end).begin(), around.at(end).end());
      return static_cast<double>(around.at(i).size() + around.at(j).size() + 2 - either.size()) /
             static_cast<double>(either.size());
    }
    for (const auto& [near, far] : {std::pair(i, j), std::pair(j, i)}) {
      for (const Vertex z : around.at(near)) {
        all += evolved(near, z);
        shared += around.at(far).contains(z) ? evolved(near, z) : 0;
      }
    }
    return shared / all;
  };
  LikeEdges like(similarity.edge_count());
  for (Vertex k = 0; k < graph.slots(); ++k) {
    for (std::size_t a = 0; a < graph.degree(k); ++a) {
      for (std::size_t b = 0; b < graph.degree(k); ++b) {
        if (a != b && measure(graph.neighbours(k)[a], graph.neighbours(k)[b]) >= epsilon - 1e-12)
          like[similarity.edge_at(k, a)].insert(similarity.edge_at(k, b));
      }
    }
  }
  return like;
}

void expect_dbscan(const LikeEdges& like, std::size_t core_edges, const Grouping& clusters) {
  Model among_cores;
  Communities cores;
  for (EdgeId edge = 0; edge < like.size(); ++edge) {
    std::map<Label, int> votes{{kNone, 0}};
    int most = 0;
    for (const EdgeId other : like[edge]) {
      if (like[other].size() >= core_edges) most = std::max(most, ++votes[clusters.of[other]]);
      if (std::min(like[edge].size(), like[other].size()) < core_edges) continue;
      ASSERT_EQ(clusters.of[edge], clusters.of[other]);
      among_cores.apply({Op::kSetWeight, edge, other});
    }
    if (like[edge].size() < core_edges) {
      ASSERT_EQ(votes.at(clusters.of[edge]), most);
      continue;
    }
    ASSERT_NE(clusters.of[edge], kNone);
    among_cores.declared.insert(edge);
    cores[edge] = clusters.of[edge];
  }
  EXPECT_TRUE(among_cores.are_connected(cores));
}

TEST(EdgeClustering, IsDbscanOnAllPairs) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Model model = Model::planted(random, 80, 100 + 20 * seed, 8);
    for (Vertex leaf = 50; leaf < 100; ++leaf) model.apply({Op::kSetWeight, leaf % 2, leaf});
    const Executor executor = eager(kThreadCounts[seed % 3]);
    const SortedGraph graph(executor, model.graph(executor));
    const Cover before =
        cover_of(executor, tabulate(executor, graph.slots(), [](Vertex v) { return v / 8; }), 13);
    PhaseContext context(executor, {});
    const double epsilon = 0.2 + 0.1 * static_cast<double>(seed % 4);
    const auto core_edges = static_cast<std::uint32_t>(1 + seed % 5);
    const EdgeSimilarity plain(context, graph, epsilon);
    expect_dbscan(compare_all_pairs(model, graph, plain, epsilon, nullptr), core_edges,
                  cluster_edges(executor, graph, plain, core_edges));
    const EdgeSimilarity evolved(context, graph, epsilon, before, 0.5);
    expect_dbscan(compare_all_pairs(model, graph, evolved, epsilon, &before), core_edges,
                  cluster_edges(executor, graph, evolved, core_edges));
  }
}

TEST(Ocdedc, PutsAVertexOfTwoCliquesInBoth) {
  Model model;
  for (const Vertex first : {0U, 5U}) {
    for (Vertex v = first; v < first + 6; ++v) {
      for (Vertex u = first; u < v; ++u) model.apply({Op::kAddWeight, u, v});
    }
  }
  SlotEngine engine(Executor(), {"ocdedc"});
  const Step step = engine.start(model.graph(Executor()));
  EXPECT_EQ(step.communities, 2U);
  EXPECT_EQ(engine.communities_of(5).size(), 2U);
  // Each clique has 10 whole edges and 5 half ones of the 30, and half of the volume.
  EXPECT_NEAR(step.modularity, 2 * (12.5 / 30 - 0.25), 1e-12);
}

TEST(Dcdem, MergesASmallClusterThatAddsDensity) {
  // A path on 0 to 3 is cluster 0, its chord 0-2 is cluster 1, and a pendant edge is cluster 2.
  Grouping clusters{{0, 0, 0, 1, 2}, 3};
  const Cover members = cover_from(
      Executor(),
      {pack(0, 0), pack(1, 0), pack(2, 0), pack(3, 0), pack(0, 1), pack(2, 1), pack(3, 2), pack(4, 2)}, 5, 3);
  merge_small_clusters(Executor(), members, 0.34, clusters);
  EXPECT_EQ(clusters.of, (Array<Label>{0, 0, 0, 0, 1}));
}

}  // namespace
}  // namespace shoal::testing
