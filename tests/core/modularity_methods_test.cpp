#include <gtest/gtest.h>

#include "core/algorithms/dynamo.hpp"
#include "core/graph/netting.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

struct Plan {
  std::set<Label> dissolved;
  std::set<std::pair<Vertex, Vertex>> pairs;

  bool operator==(const Plan&) const = default;
};

// Six cliques of four in a ring, each a community: 0 to 3 are community 0, and 3 is tied to 4.
Plan plan_for(const Batch& batch) {
  const Graph graph = Model::cliques_in_a_ring(6, 4).graph(Executor());
  const Grouping cliques{tabulate(Executor(), graph.slots(), [](Vertex v) { return v / 4; }), 6};
  PhaseContext context(eager(2), {});
  const DynamoPlan made = plan_dynamo(context, graph, cliques, net_batch(Executor(), graph, batch));
  Plan plan;
  for (Label label = 0; label < cliques.count; ++label) {
    if (made.dissolved[label] != 0) plan.dissolved.insert(label);
  }
  for (const Edge& pair : made.pairs) plan.pairs.insert(std::minmax(pair.u, pair.v));
  return plan;
}

TEST(Dynamo, HasARuleForEachKindOfChange) {
  EXPECT_EQ(plan_for({{Op::kAddWeight, 1, 2}}), (Plan{{0}, {{1, 2}}}));
  EXPECT_EQ(plan_for({{Op::kAddWeight, 1, 13}}), Plan{});
  EXPECT_EQ(plan_for({{Op::kAddWeight, 1, 13, 20}}), (Plan{{0, 3}, {{1, 13}}}));
  EXPECT_EQ(plan_for({{Op::kRemoveEdge, 2, 3}}), (Plan{{0, 1}, {}}));
  EXPECT_EQ(plan_for({{Op::kRemoveEdge, 3, 4}}), Plan{});
  EXPECT_EQ(plan_for({{Op::kAddWeight, 30, 9}, {Op::kAddWeight, 30, 17, 2}}), (Plan{{2, 4}, {{17, 30}}}));
  EXPECT_EQ(plan_for({{Op::kAddVertex, 30}}), Plan{});
  EXPECT_EQ(plan_for({{Op::kRemoveVertex, 8}}), (Plan{{1, 2}, {}}));
}

TEST(Dynamo, GivesASharedVertexToTheHeavierPair) {
  EXPECT_EQ(plan_for({{Op::kAddWeight, 0, 1}, {Op::kAddWeight, 1, 2, 3}, {Op::kAddWeight, 0, 3, 0.5}}),
            (Plan{{0}, {{0, 3}, {1, 2}}}));
}

TEST(Dynamo, MergesExactlyWhenRecomputedModularitySaysSo) {
  for (const Vertex far_end : {5U, 13U}) {
    for (int quarters = 1; quarters < 40; ++quarters) {
      const SlotEdit change{Op::kAddWeight, 1, far_end, quarters / 4.0 + 0.01};
      Model model = Model::cliques_in_a_ring(6, 4);
      model.apply(change);
      Communities apart;
      Communities merged;
      for (Vertex v = 0; v < 24; ++v) {
        apart[v] = v / 4;
        merged[v] = v / 4 == far_end / 4 ? 0 : v / 4;
      }
      EXPECT_EQ(!plan_for({change}).dissolved.empty(), model.modularity(merged) > model.modularity(apart))
          << change.weight;
    }
  }
}

GivenStart all_in_one(Vertex vertices) { return {cover_of(Executor(), Array<Label>(vertices, 0), 1)}; }

TEST(Dynamo, RestartsBelowItsThreshold) {
  for (const double threshold : {-1.0, 0.3}) {
    // No single vertex gains by leaving one big community, and a change elsewhere does not dissolve it.
    SlotEngine engine(Executor(), {.algorithm = "dynamo", .restart_below = threshold});
    engine.start(Model::cliques_in_a_ring(6, 4).graph(Executor()), all_in_one(24));
    EXPECT_EQ(engine.update(Batch{{Op::kAddWeight, 30, 31}}).communities, threshold < 0 ? 2U : 7U);
  }
}

TEST(GreMod, GivesThePapersTwoOutcomesForTwoOrders) {
  const Batch left{{Op::kAddWeight, 1, 2, 13}, {Op::kAddWeight, 1, 3, 8}, {Op::kAddWeight, 2, 3, 6}};
  const Batch right{{Op::kAddWeight, 4, 5, 12}, {Op::kAddWeight, 4, 6, 9}, {Op::kAddWeight, 5, 6, 5}};
  const Batch bridge{{Op::kAddWeight, 3, 4, 2}};
  for (const bool bridge_first : {false, true}) {
    Batch batch = left.copy();
    batch.append(bridge_first ? bridge : right);
    batch.append(bridge_first ? right : bridge);
    SlotEngine engine(Executor(), {"gremod"});
    engine.start(Graph());
    EXPECT_EQ(engine.update(batch).communities, bridge_first ? 1U : 2U);
  }
}

TEST(GreMod, MergesByEquationEightAndIgnoresRemovals) {
  // With m = 42 and volumes of 14, w(84 + 2w) > (14 + w)^2 from w = 3.3 on.
  for (const double weight : {3.2, 3.4}) {
    SlotEngine engine(Executor(), {"gremod"});
    engine.start(Model::cliques_in_a_ring(6, 4).graph(Executor()));
    EXPECT_EQ(engine.update(Batch{{Op::kAddWeight, 1, 13, weight}}).communities, weight < 3.3 ? 6U : 5U);
    EXPECT_TRUE(engine.update(Batch{{Op::kRemoveEdge, 1, 13}}).changes.moves.empty());
  }
}

TEST(Slm, SplitsWhatLouvainCannotUnlessTheTargetIsMet) {
  const auto communities = [](const MethodOptions& options) {
    return SlotEngine(Executor(), options)
        .start(Model::cliques_in_a_ring(6, 4).graph(Executor()), all_in_one(24))
        .communities;
  };
  EXPECT_EQ(communities({"louvain"}), 1U);
  EXPECT_EQ(communities({"dslm"}), 6U);
  EXPECT_EQ(communities({.algorithm = "dslm", .target_modularity = 0}), 1U);
}

TEST(Qca, MovesAnEndThatGainsAndRebuildsFromCores) {
  SlotEngine engine(Executor(), {"qca"});
  engine.start(Model::cliques_in_a_ring(6, 4).graph(Executor()));
  EXPECT_TRUE(engine.update(Batch{{Op::kAddWeight, 1, 13}, {Op::kAddWeight, 5, 6}}).changes.moves.empty());
  engine.update(Batch{
      {Op::kAddWeight, 1, 12}, {Op::kAddWeight, 1, 14}, {Op::kAddWeight, 1, 15}, {Op::kAddWeight, 30, 9}});
  EXPECT_EQ(engine.communities_of(1), engine.communities_of(13));
  EXPECT_EQ(engine.communities_of(30), engine.communities_of(9));

  SlotEngine weakened(Executor(), {"qca"});
  weakened.start(Model::parse("0-1 1-2 0-2 3-4 4-5 3-5 2-3 0-5").graph(Executor()), all_in_one(6));
  EXPECT_EQ(weakened.update(Batch{{Op::kRemoveEdge, 0, 5}}).communities, 2U);
}

}  // namespace
}  // namespace shoal::testing
