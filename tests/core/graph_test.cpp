#include <gtest/gtest.h>

#include "core/graph/build.hpp"
#include "core/graph/difference.hpp"
#include "core/graph/edge_filter.hpp"
#include "core/graph/netting.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

void change_graph(const Executor& executor, Graph& graph, const Batch& batch) {
  graph.apply(executor, net_batch(executor, graph, batch));
}

void expect_same(const Graph& graph, const Model& model) {
  ASSERT_EQ(Model::of(graph).edges, model.edges);
  ASSERT_EQ(Model::of(graph).declared, model.declared);
  ASSERT_EQ(graph.vertex_count(), model.vertices().size());
  ASSERT_EQ(graph.edge_count(), model.edges.size());
  std::vector<Ticks> degrees(graph.slots());
  for (const auto& [ends, weight] : model.edges) {
    ASSERT_EQ(graph.weight(ends.second, ends.first), weight);
    for (const Vertex end : {ends.first, ends.second}) degrees[end] += graph.scale()(weight);
  }
  for (Vertex v = 0; v < graph.slots(); ++v) {
    ASSERT_EQ(graph.degree(v), degrees[v]);
    ASSERT_TRUE(std::ranges::is_sorted(graph.neighbours(v)));
  }
  ASSERT_EQ(graph.volume(), std::accumulate(degrees.begin(), degrees.end(), Ticks{0}));
}

TEST(Graph, FollowsAMapOfEdgesUnderRandomBatches) {
  for (const int threads : kThreadCounts) {
    Random random(static_cast<std::uint64_t>(threads));
    Model model = Model::planted(random, 60, 200, 10);
    Graph graph = model.graph(eager(threads));
    for (int step = 0; step < 60; ++step) {
      const Batch batch =
          model.change_at_random(random, 1 + random.below(step % 2 == 0 ? 120 : 8), 90, 10, step >= 30);
      change_graph(eager(threads), graph, batch);
      ASSERT_NO_FATAL_FAILURE(expect_same(graph, model));
    }
  }
}

TEST(Graph, AbsorbsAdditionsAndTellsOfEachChange) {
  for (const int threads : kThreadCounts) {
    const Executor executor = eager(threads);
    Random random(static_cast<std::uint64_t>(threads));
    Model model = Model::planted(random, 60, 200, 10);
    model.apply({Op::kAddWeight, 0, 1, threads == 2 ? 2.25 : 2});
    Graph graph = model.graph(executor);
    for (Vertex step = 0; step < 20; ++step) {
      // Loops, repeats and new vertices are common, and the graph grows and then shrinks.
      Array<WeightEdit> changes;
      for (int i = 0; i < 400; ++i) {
        const auto u = static_cast<Vertex>(random.below(60 + step));
        changes.push_back({u, u + static_cast<Vertex>(random.below(u < 2 ? 150 : 8)), 0});
      }
      std::ranges::sort(changes, {},
                        [](const WeightEdit& change) { return pack(change.smaller, change.larger); });
      for (std::size_t i = 0; i < changes.size(); ++i) {
        auto& [u, v, weight] = changes[i];
        const bool is_last =
            i + 1 == changes.size() || pack(u, v) != pack(changes[i + 1].smaller, changes[i + 1].larger);
        weight =
            random.real() < (step < 10 ? 0.8 : 0.1) ? 2 : -std::floor(model.weight(u, v) * random.real());
        if (weight <= 0 && is_last && random.real() < 0.5) weight = kEndsEdge;
        model.apply({Op::kSetWeight, u, v, std::max(0.0, model.weight(u, v) + weight)});
      }
      const WeightEdits edits(executor, std::move(changes));
      ASSERT_TRUE(graph.can_absorb(edits));
      std::vector<Ticks> degrees(std::max(graph.slots(), edits.slots()));
      for (Vertex v = 0; v < graph.slots(); ++v) degrees[v] = graph.degree(v);
      const int exponent = graph.scale().exponent();
      graph.absorb(executor, edits, [&](std::span<const TickDelta> told, int /*worker*/) {
        for (const TickDelta& change : told) degrees[change.source] += change.gained;
      });
      ASSERT_NO_FATAL_FAILURE(expect_same(graph, model));
      for (Vertex v = 0; v < graph.slots() && exponent == graph.scale().exponent(); ++v)
        ASSERT_EQ(graph.degree(v), degrees[v]);
    }
  }
}

TEST(Graph, AbsorbsADayOfAnyWeightAndWidensOnlyForAHeavyEdge) {
  Model model = Model::parse("0-1 1-2");
  model.apply({Op::kAddWeight, 0, 1, 2e9});
  Graph graph = model.graph(Executor());
  const auto absorb = [&](Array<WeightEdit> day) {
    for (const auto& [u, v, weight] : day) model.apply({Op::kAddWeight, u, v, weight});
    const WeightEdits edits(Executor(), std::move(day));
    ASSERT_TRUE(graph.can_absorb(edits));
    graph.absorb(Executor(), edits, [](std::span<const TickDelta>, int) {});
    expect_same(graph, model);
  };
  absorb({{0, 1, 2e9}, {1, 2, 4e9}, {2, 3, 4e9}});
  EXPECT_EQ(static_cast<WeightKind>(graph.facts(Executor()).weight_kind), WeightKind::kSmallWhole);
  absorb({{0, 1, 2e8}, {0, 1, 2e8}});
  EXPECT_EQ(static_cast<WeightKind>(graph.facts(Executor()).weight_kind), WeightKind::kLargeWhole);
  EXPECT_FALSE(graph.can_absorb(WeightEdits(Executor(), {{0, 1, 0.5}})));
}

TEST(Graph, ComesBackFromItsFacts) {
  Random random(6);
  for (const double heaviest : {1.0, 3.0, 4e9, 1e15, 0.3}) {
    Model model = Model::planted(random, 9000, 3000, 5000);
    for (auto& [ends, weight] : model.edges) weight = random.real() < 0.5 ? 1 : heaviest;
    model.apply({Op::kSetWeight, 4096, 4096, heaviest});
    Graph graph = model.graph(Executor());
    model.apply({Op::kAddVertex, 9100});
    change_graph(Executor(), graph, {{Op::kAddVertex, 9100}});
    ASSERT_NO_FATAL_FAILURE(expect_same(Graph(eager(2), graph.facts(eager(2))), model));
  }
}

TEST(Graph, KeepsAHubRightAsItGrowsAndShrinks) {
  Random random(3);
  Model model;
  Graph graph;
  for (int step = 0; step < 80; ++step) {
    Batch batch;
    for (int i = 0; i < (step % 2 == 0 ? 300 : 10); ++i) {
      const double weight =
          random.real() < (step / 20 % 2 == 0 ? 0.1 : 0.95) ? 0 : static_cast<double>(1 + random.below(3));
      batch.push_back({Op::kSetWeight, 0, static_cast<Vertex>(random.below(700)), weight});
      model.apply(batch.back());
    }
    change_graph(eager(2), graph, batch);
    ASSERT_NO_FATAL_FAILURE(expect_same(graph, model));
  }
}

TEST(Graph, UsesFlatMemoryUnderEndlessChurn) {
  Random random(4);
  Graph graph;
  std::size_t early = 0;
  std::size_t late = 0;
  for (int step = 0; step < 400; ++step) {
    // Each step has another hub, so rows keep outgrowing their places.
    Model next = Model::planted(random, 200, 400, 10);
    for (Vertex leaf = 0; leaf < 200; ++leaf)
      next.apply({Op::kSetWeight, static_cast<Vertex>(step % 200), leaf});
    change_graph(Executor(), graph, difference(Executor(), graph, next.graph(Executor())));
    (step < 100 ? early : late) = std::max(step < 100 ? early : late, graph.pool().size());
  }
  EXPECT_LE(late, early + early / 4);
}

TEST(Netting, NamesEveryFaultAndChangesNothing) {
  const Model model = Model::parse("0-1 1-2");
  Graph graph = model.graph(Executor());
  try {
    change_graph(Executor(), graph,
                 {{Op::kAddWeight, 5, 6},
                  {Op::kRemoveEdge, 0, 2},
                  {Op::kRemoveVertex, 1},
                  {Op::kTakeWeight, 0, 1},
                  {Op::kTakeWeight, 6, 5, 2}});
    FAIL() << "the batch was accepted";
  } catch (const BatchError& error) {
    std::vector<std::size_t> positions;
    for (const BatchError::Fault& fault : error.faults()) positions.push_back(fault.position);
    EXPECT_EQ(positions, (std::vector<std::size_t>{1, 3, 4}));
  }
  for (const double weight : {-1.0, std::nan(""), HUGE_VAL})
    EXPECT_THROW(change_graph(Executor(), graph, {{Op::kAddWeight, 0, 1, weight}}), BatchError);
  expect_same(graph, model);
}

TEST(Netting, LeavesNothingOfChangesThatCancel) {
  const Graph graph = Model::parse("0-1").graph(Executor());
  const Batch batch{{Op::kAddWeight, 2, 3, 0.1},
                    {Op::kAddWeight, 3, 2, 0.2},
                    {Op::kTakeWeight, 2, 3, 0.3},
                    {Op::kRemoveEdge, 0, 1},
                    {Op::kAddWeight, 1, 0}};
  EXPECT_TRUE(net_batch(Executor(), graph, batch).empty());
}

TEST(EdgeFilter, FollowsTheWholeGraph) {
  const FilterOptions options{.min_weight = 1, .max_degree = 7, .unweighted = true};
  Random random(5);
  Model model = Model::planted(random, 50, 150, 10, true);
  Graph whole = model.graph(eager(2));
  Graph shown = filtered(eager(2), whole, options);
  for (int step = 0; step < 40; ++step) {
    const Delta delta = net_batch(eager(2), whole, model.change_at_random(random, 20, 50, 10, true));
    whole.apply(eager(2), delta);
    change_graph(eager(2), shown, filtered(eager(2), whole, delta, options));
    Model expected;
    for (const auto& [ends, weight] : model.edges) {
      if (weight >= 1 && whole.row_size(ends.first) <= 7 && whole.row_size(ends.second) <= 7)
        expected.edges[ends] = 1;
    }
    ASSERT_EQ(Model::of(shown).edges, expected.edges);
  }
}

TEST(Graph, ScalesAMillionWholeWeightsWhoseSumIsTooLargeToBeExact) {
  constexpr Vertex kEdges = 600'000;
  constexpr double kWeight = 4e9;
  const auto edge = [](Vertex v) { return Edge{v, v + 1}; };
  const Graph graph =
      build_graph(Executor(), kEdges + 1,
                  {tabulate(Executor(), kEdges, edge), filled(Executor(), kEdges, kWeight), Repeats::kAddUp});
  EXPECT_LT(graph.volume(), Ticks{1} << 52);
  EXPECT_EQ(graph.volume(), 2 * Ticks{kEdges} * graph.scale()(kWeight));
  EXPECT_EQ(graph.weight(7, 8), kWeight);
}

TEST(Graph, FindsTheEdgesOfAHubThatItWasBuiltWith) {
  Model model;
  for (Vertex leaf = 1; leaf < 600; leaf += 2) model.apply({Op::kAddWeight, 0, leaf, 1.0 * leaf});
  const Graph graph = model.graph(Executor());
  for (Vertex leaf = 0; leaf < 600; ++leaf) EXPECT_EQ(graph.weight(0, leaf), model.weight(0, leaf));
}

}  // namespace
}  // namespace shoal::testing
