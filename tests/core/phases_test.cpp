#include <gtest/gtest.h>

#include "core/graph/build.hpp"
#include "core/metrics/modularity.hpp"
#include "core/phases/aggregation.hpp"
#include "core/phases/components.hpp"
#include "core/phases/local_moving.hpp"
#include "core/phases/move_rater.hpp"
#include "core/phases/refinement.hpp"
#include "core/search/leiden.hpp"
#include "core/search/recombination.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

Grouping scattered(const Graph& graph, Label count, Random& random) {
  Array<Label> labels(graph.slots());
  for (Label& label : labels) label = static_cast<Label>(random.below(count));
  return complete(Executor(), graph, std::move(labels), count);
}

Step detect_on(const Model& model, const Executor& executor, const MethodOptions& options,
               Communities* found = nullptr) {
  SlotEngine engine(executor, options);
  Step step = engine.start(model.graph(executor));
  if (found != nullptr) *found = communities_from(engine);
  return step;
}

TEST(BestMove, IsTheBestByRecomputedModularity) {
  for (const double resolution : {0.5, 1.0, 2.0}) {
    Random random(7);
    const Model model = Model::planted(random, 40, 120, 8, true);
    const Graph graph = model.graph(Executor());
    const Grouping sets = scattered(graph, 6, random);
    // With the finest grain every row counts as a hub's, and is shared out.
    const Executor executor = resolution == 1 ? Executor() : Executor(3, {.grain_divisor = 1 << 15});
    PhaseContext context(executor, {.resolution = resolution});
    const Volumes volumes(Executor(), graph, sets.of, sets.count);
    const MoveRater rater(context, graph, sets.of, volumes);
    const Communities before = communities_from(sets.of);
    for (const auto& [vertex, around] : model.neighbours()) {
      const auto gain_of = [&, v = vertex](Label to) {
        Communities after = before;
        after[v] = to;
        return model.modularity(after, resolution) - model.modularity(before, resolution);
      };
      const Rating best = rater.best_move(vertex);
      const double gain = 2 * best.gain / static_cast<double>(graph.volume());
      // A loss may be only a bound.
      if (gain > 0) {
        EXPECT_NEAR(gain, gain_of(best.to), 1e-12);
      }
      for (const Vertex u : around)
        EXPECT_TRUE(sets.of[u] == sets.of[vertex] || gain_of(sets.of[u]) <= gain + 1e-12);
    }
  }
}

TEST(Aggregation, KeepsModularity) {
  for (const int threads : kThreadCounts) {
    Random random(8);
    const Model model = Model::planted(random, 300, 1500, 20, threads == 2);
    const Graph graph = model.graph(eager(threads));
    const Grouping groups = scattered(graph, 40, random);
    PhaseContext context(eager(threads), {});
    const Graph coarse = aggregate(context, graph, groups, list_members(eager(threads), groups));
    const Grouping above = scattered(coarse, 5, random);
    Communities below = communities_from(groups.of);
    for (auto& [v, label] : below) label = above.of[label];
    EXPECT_EQ(coarse.volume(), graph.volume());
    EXPECT_NEAR(Model::of(coarse).modularity(communities_from(above.of)), model.modularity(below), 1e-12);
  }
}

TEST(Aggregation, SharesOutGiantGroupsAndGivesTheSameGraph) {
  Random random(12);
  Model model = Model::planted(random, 900, 5000, 20, true);
  for (Vertex v = 0; v < 900; v += 2) model.apply({Op::kAddWeight, 0, v, 1});
  const Graph graph = model.graph(Executor());
  // One giant, which has the hub, among small ones.
  const auto group_of = [](Vertex v) { return v % 3 == 0 ? 0 : v / 4; };
  const Grouping groups = renumber(Executor(), tabulate(Executor(), graph.slots(), group_of), graph.slots());
  Model expected;
  for (const auto& [ends, weight] : model.edges) {
    expected.apply({Op::kAddWeight, groups.of[ends.first], groups.of[ends.second],
                    static_cast<double>(graph.scale()(weight))});
  }
  for (const int threads : kThreadCounts) {
    PhaseContext context(eager(threads), {});
    const Graph coarse = aggregate(context, graph, groups, list_members(Executor(), groups));
    EXPECT_EQ(Model::of(coarse).edges, expected.edges);
    EXPECT_EQ(coarse.edge_count(), expected.edges.size());
    std::vector<Ticks> degrees(groups.count);
    for (const auto& [v, group] : communities_from(groups.of)) degrees[group] += graph.degree(v);
    for (Label group = 0; group < groups.count; ++group) EXPECT_EQ(coarse.degree(group), degrees[group]);
  }
}

TEST(LocalMoving, LeavesTheTotalsOfGiantCommunitiesExact) {
  Random random(13);
  const Model model = Model::planted(random, 8000, 24000, 4000);
  const Graph graph = model.graph(Executor());
  for (const int threads : kThreadCounts) {
    Grouping halves = scattered(graph, 2, random);
    PhaseContext context(eager(threads), {.deterministic = threads == 2});
    Volumes volumes(Executor(), graph, halves.of, halves.count);
    EXPECT_GT(move_vertices(context, graph, halves.of, volumes, {}), 0.1);
    std::vector<Ticks> expected(volumes.size());
    for (const auto& [v, label] : communities_from(halves.of)) expected[label] += graph.degree(v);
    EXPECT_EQ(std::vector(volumes.data(), volumes.data() + volumes.size()), expected);
  }
}

TEST(Groups, AreConnectedAndNestInTheirCommunities) {
  for (const int threads : kThreadCounts) {
    for (const bool deterministic : {false, true}) {
      Random random(9);
      const Model model = Model::planted(random, 500, 1500, 25);
      const Graph graph = model.graph(eager(threads));
      const Grouping communities = scattered(graph, 3, random);
      PhaseContext context(eager(threads), {.deterministic = deterministic});
      for (const Grouping& groups :
           {refine(context, graph, communities.of), cluster_within(context, graph, communities.of),
            connected_pieces(eager(threads), graph, communities.of, communities.count)}) {
        EXPECT_TRUE(model.are_connected(communities_from(groups.of)));
        EXPECT_EQ(intersect(Executor(), groups, communities).count, groups.count);
        EXPECT_LT(groups.count, graph.vertex_count() * 3 / 4);
      }
    }
  }
}

TEST(Modularity, CountsASelfLoopTwice) {
  const Graph graph = Model::parse("1-1 1-2 1-3 1-4 2-4 3-5").graph(Executor());
  const Array<Label> labels{kNone, 0, 0, 1, 0, 1};
  EXPECT_NEAR(modularity_sums(Executor(), graph, labels, 2).modularity(graph.volume(), 1), 0.208333, 1e-6);
}

TEST(Detect, EndsWhereGainsTieAtZero) {
  const Model model = Model::parse("0-1 0-2 0-3 0-4 0-5 1-2 2-3 2-5 3-4 4-6");
  for (const char* algorithm : {"leiden", "louvain", "slm"}) {
    double best = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed)
      best = std::max(best, detect_on(model, Executor(), {algorithm, seed}).modularity);
    EXPECT_NEAR(best, 0.155, 1e-12);
  }
}

TEST(Detect, IsBlindToTheUnitOfWeight) {
  Random random(10);
  const Model model = Model::planted(random, 200, 900, 20, true);
  const double expected = detect_on(model, Executor(), {"leiden"}).modularity;
  for (const double factor : {1e-300, 1e-9, 0.1, 4.0, 4e9, 1e15, 1e300}) {
    Model scaled = model;
    for (auto& [ends, weight] : scaled.edges) weight *= factor;
    EXPECT_NEAR(detect_on(scaled, Executor(), {"leiden"}).modularity, expected, 1e-9) << factor;
  }
}

TEST(Detect, FindsPlantedBlocksAtAnyThreadCountAndEffort) {
  Random random(11);
  const Model model = Model::planted(random, 600, 5000, 30);
  Communities planted;
  for (const Vertex v : model.vertices()) planted[v] = v / 30;
  for (const int threads : kThreadCounts) {
    for (const Effort effort : {Effort::kFast, Effort::kDefault, Effort::kBest}) {
      Communities found;
      EXPECT_GE(
          detect_on(model, eager(threads), {.algorithm = "leiden", .effort = effort}, &found).modularity,
          0.97 * model.modularity(planted));
      EXPECT_TRUE(model.are_connected(found));
    }
  }
}

// To an executor with this grain, 5,000 edges are a large graph.
TEST(Detect, FindsPlantedBlocksInALargeGraph) {
  Random random(14);
  const Model model = Model::planted(random, 600, 5000, 30);
  Communities planted;
  for (const Vertex v : model.vertices()) planted[v] = v / 30;
  for (const int threads : {1, 2}) {
    const Executor executor(threads, {.grain_divisor = 1024});
    const Graph graph = model.graph(executor);
    PhaseContext context(executor, {});
    ASSERT_TRUE(context.is_large(graph));
    Grouping found = complete(executor, graph, {}, 0);
    run_leiden(context, graph, found);
    EXPECT_GE(model.modularity(communities_from(found.of)), 0.97 * model.modularity(planted));
    EXPECT_TRUE(model.are_connected(communities_from(found.of)));
  }
}

TEST(Aggregation, HoldsOnlyVerticesThatWouldNotMove) {
  Random random(15);
  const Graph graph = Model::planted(random, 300, 1500, 10, true).graph(Executor());
  PhaseContext context(eager(2), {});
  const Grouping groups = linked_only(
      Executor(), graph, {tabulate(Executor(), graph.slots(), [](Vertex v) { return v / 10; }), 30});
  Array<Hold> holds(graph.slots(), 0);
  aggregate(context, graph, groups, list_members(Executor(), groups), holds);
  const Array<Label> labels = compose(
      Executor(), groups.of, tabulate(Executor(), groups.count, [](Label group) { return group % 4; }));
  const Volumes volumes = measure_sets(context, graph, labels, 4);
  int held = 0;
  for (const Vertex v : vertices_with_edges(Executor(), graph)) {
    if (!is_held(holds[v], context.penalty(graph) * static_cast<double>(volumes[labels[v]]))) continue;
    ++held;
    EXPECT_LE(MoveRater(context, graph, labels, volumes).best_move(v).gain, 0);
  }
  EXPECT_GT(held, 50);
}

// Zachary's karate club, whose best modularity is known (Brandes et al. 2008).
TEST(Detect, ReachesTheOptimumOfTheKarateClubWithinATimeLimit) {
  const Model karate = Model::parse(
      "0-1 0-2 0-3 0-4 0-5 0-6 0-7 0-8 0-10 0-11 0-12 0-13 0-17 0-19 0-21 0-31 1-2 1-3 1-7 1-13 1-17 1-19 "
      "1-21 1-30 "
      "2-3 2-7 2-8 2-9 2-13 2-27 2-28 2-32 3-7 3-12 3-13 4-6 4-10 5-6 5-10 5-16 6-16 8-30 8-32 8-33 9-33 "
      "13-33 14-32 "
      "14-33 15-32 15-33 18-32 18-33 19-33 20-32 20-33 22-32 22-33 23-25 23-27 23-29 23-32 23-33 24-25 24-27 "
      "24-31 "
      "25-31 26-29 26-33 27-33 28-31 28-33 29-32 29-33 30-32 30-33 31-32 31-33 32-33");
  Communities found;
  EXPECT_NEAR(detect_on(karate, Executor(2), {.algorithm = "leiden", .time_limit = 0.05}, &found).modularity,
              0.4197896, 1e-6);
  EXPECT_TRUE(karate.are_connected(found));
}

TEST(Recombination, NeverLosesAndKeepsTheGuarantees) {
  Random random(16);
  Model model = Model::planted(random, 200, 500, 200);
  model.apply({Op::kAddVertex, 205});
  for (const Executor& executor : {Executor(2), Executor(2, {.grain_divisor = 4096})}) {
    const Graph graph = model.graph(executor);
    PhaseContext context(executor, {.max_size = 15, .time_limit = 0.03});
    Grouping found = complete(executor, graph, {}, 0);
    const double before = merit_of(context, graph, found);
    keep_recombining(context, graph, found, std::chrono::steady_clock::now());
    EXPECT_GT(merit_of(context, graph, found), before);
    EXPECT_TRUE(model.are_connected(communities_from(found.of)));
    EXPECT_EQ(communities_from(found.of).size(), model.vertices().size());
    for (Label label = 0; label < found.count; ++label) EXPECT_LE(std::ranges::count(found.of, label), 15);
  }
}

TEST(Detect, TakesAStarWithAMillionLeaves) {
  SlotEngine engine(Executor(2), {"leiden"});
  const auto spoke = [](Vertex leaf) { return Edge{0, leaf + 1}; };
  const Step step =
      engine.start(build_graph(Executor(2), 1'000'001, {tabulate(Executor(), Vertex{1'000'000}, spoke)}));
  EXPECT_NEAR(step.modularity, 0, 1e-6);
  EXPECT_EQ(step.vertices, 1'000'001U);
}

TEST(VolumeBuffer, HoldsBackAsLittleOnManyThreadsAsOnFew) {
  Model model;
  model.apply({Op::kSetWeight, 0, 1, 1e6});
  const Graph graph = model.graph(Executor());
  for (const int threads : {2, 64, 500}) {
    Volumes volumes(Executor(), graph, Array<Label>{0, 0}, 1);
    Ticks exact = volumes[0];
    std::vector<VolumeBuffer> buffers(static_cast<std::size_t>(threads));
    for (std::size_t i = 0; i < 200'000; ++i) {
      buffers[i % buffers.size()].add_nearly_exactly(volumes, 0, 1, held_back_shift(threads));
      ++exact;
      ASSERT_LE(exact - volumes[0], exact / 200) << threads;
    }
  }
}

}  // namespace
}  // namespace shoal::testing
