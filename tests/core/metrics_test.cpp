// The constants are what scikit-learn, igraph, NetworKit and networkx give.
#include <gtest/gtest.h>

#include "core/graph/build.hpp"
#include "core/metrics/agreement.hpp"
#include "core/metrics/structure.hpp"
#include "core/permanence/permanence.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

constexpr std::array<Edge, 15> kEdges{{{0, 1},
                                       {0, 2},
                                       {1, 2},
                                       {1, 3},
                                       {2, 3},
                                       {3, 4},
                                       {4, 5},
                                       {4, 6},
                                       {5, 6},
                                       {6, 7},
                                       {7, 8},
                                       {8, 9},
                                       {9, 7},
                                       {2, 7},
                                       {0, 9}}};
constexpr std::array<Label, 10> kLabels{0, 0, 0, 0, 1, 1, 1, 2, 2, 2};

Cover cover_with(const std::vector<std::vector<Vertex>>& communities) {
  Array<std::uint64_t> entries;
  for (Label label = 0; label < communities.size(); ++label) {
    for (const Vertex v : communities[label]) entries.push_back(pack(v, label));
  }
  return cover_from(Executor(), std::move(entries), 10, static_cast<Label>(communities.size()));
}

TEST(Scores, OfStructureAgreeWithPeers) {
  const Executor executor = eager(2);
  const Graph graph = build_graph(executor, 10, {Array<Edge>(kEdges)});
  const Cover partition = cover_of(executor, kLabels, 3);
  EXPECT_NEAR(overlapping_modularity(executor, graph, partition, 1), 0.38444444444444437, 1e-12);
  EXPECT_NEAR(overlapping_modularity(executor, graph, partition, 2), 0.03555555555555548, 1e-12);
  EXPECT_NEAR(mean_permanence(executor, graph, kLabels), 0.6916666666666667, 1e-12);
  EXPECT_NEAR(mean_conductance(executor, graph, partition), 0.27136752136752135, 1e-12);
  EXPECT_EQ(count_disconnected(executor, graph, partition), 0U);
  EXPECT_EQ(count_disconnected(executor, graph, cover_with({{0, 1, 5}, {2, 3, 4, 5, 6, 7}, {1, 8, 9}})), 2U);
}

TEST(Scores, OfAgreementAgreeWithPeers) {
  const Agreement partitions = compare_covers(eager(2), cover_of(Executor(), kLabels, 3),
                                              cover_with({{0, 1}, {2, 3, 4, 5}, {6, 7, 8, 9}}));
  EXPECT_NEAR(partitions.nmi.value_or(-1), 0.5473472642737789, 1e-12);
  EXPECT_NEAR(partitions.ari.value_or(-1), 0.28044280442804426, 1e-12);
  const Agreement covers = compare_covers(eager(2), cover_with({{0, 1, 2, 3, 4}, {4, 5, 6, 7}, {7, 8, 9}}),
                                          cover_with({{0, 1, 2, 3}, {3, 4, 5, 6}, {6, 7, 8, 9, 0}}));
  EXPECT_NEAR(covers.overlapping_nmi.value_or(-1), 0.42905181365533895, 1e-12);
  EXPECT_FALSE(covers.nmi || covers.ari);
}

TEST(Scores, OfOneCommunityAgainstItselfAreOne) {
  const Agreement same = compare_covers(Executor(), cover_with({{1, 2, 3}}), cover_with({{0, 1, 2}}));
  EXPECT_EQ(same.vertices, 2U);
  EXPECT_TRUE(same.nmi == 1.0 && same.ari == 1.0 && same.overlapping_nmi == 1.0);
}

}  // namespace
}  // namespace shoal::testing
