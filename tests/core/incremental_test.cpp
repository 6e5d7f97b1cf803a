#include <gtest/gtest.h>

#include <deque>

#include "core/graph/netting.hpp"
#include "core/incremental/follower.hpp"
#include "core/incremental/renewal.hpp"
#include "core/incremental/rival.hpp"
#include "core/phases/components.hpp"
#include "core/search/leiden.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

constexpr Allowance kNoLimit{HUGE_VAL, 0};

void expect_sound(const KeptPartition& kept, const Graph& graph, const Model& model, double resolution) {
  const Communities communities = communities_from(kept.labels());
  ASSERT_EQ(communities.size(), model.vertices().size());
  ASSERT_TRUE(model.are_connected(communities));
  ASSERT_NEAR(kept.sums().modularity(graph.volume(), resolution), model.modularity(communities, resolution),
              1e-9);
  std::vector<Ticks> volumes(kept.label_space());
  std::vector<Array<Vertex>> members(kept.label_space());
  for (const auto& [v, label] : communities) {
    volumes[label] += graph.degree(v);
    members[label].push_back(v);
  }
  for (Label label = 0; label < volumes.size(); ++label) {
    ASSERT_EQ(kept.volumes()[label], volumes[label]);
    ASSERT_EQ(kept.members_of(Executor(), graph, {&label, 1}), members[label]);
  }
}

TEST(KeptPartition, EqualsARecomputationAfterEveryBatch) {
  for (std::uint64_t seed = 0; seed < 9; ++seed) {
    const int threads = kThreadCounts[seed % 3];
    const double resolution = std::array{0.5, 1.0, 6.0}[seed / 3];
    const Executor executor = eager(threads);
    Random random(seed);
    Model model = Model::planted(random, 600, 600 + 200 * seed, 8);
    Graph graph = model.graph(executor);
    PhaseContext context(executor, {.seed = seed, .deterministic = seed % 2 == 0, .resolution = resolution});
    Grouping communities = complete(executor, graph, {}, 0);
    run_leiden(context, graph, communities);
    KeptPartition kept(context, graph, std::move(communities));
    Renewal renewal;
    const int steps = (threads > 2 ? 8 : 80) / (kIsInstrumented ? 4 : 1);
    for (int step = 0; step < steps; ++step) {
      const Array<Label> before = kept.labels().copy();
      // Most batches are small enough for the trees to be repaired. Fractions change the scale of the ticks.
      const std::size_t size = 1 + random.below(step % 4 == 0 ? 300 : 12);
      const Delta delta = net_batch(
          executor, graph,
          model.change_at_random(random, size, 700, 2 * step < steps ? 8 : 25, 3 * step > 2 * steps));
      Follower follower(executor, kept, graph, delta.slots);
      const auto follow = [&](std::span<const TickDelta> changes, int worker) {
        follower.take(changes, worker);
      };
      graph.apply(executor, delta, follow);
      if (step % 20 == 0) renewal.start();
      renewal.run(context, graph, kept, follower.finish(), random.real() * random.real());
      if (step % 7 == 3) {
        Allowance allowance = kNoLimit;
        const Grouping present = renumber(executor, kept.labels().copy(), kept.label_space());
        kept.adopt(executor, graph, search_with_rival(context, graph, present, allowance));
        kept.settle(context, graph);
      }
      const Array<Vertex> touched = kept.end_step(executor);
      ASSERT_NO_FATAL_FAILURE(expect_sound(kept, graph, model, resolution))
          << "seed " << seed << ", step " << step;
      for (Vertex v = 0; v < before.size(); ++v)
        ASSERT_TRUE(before[v] == kept.labels()[v] || std::ranges::binary_search(touched, v));
    }
  }
}

TEST(Region, GivesEachMoveTheGainThatItHasInTheWholeGraph) {
  Random random(14);
  const Model model = Model::planted(random, 120, 500, 10);
  const Graph graph = model.graph(Executor());
  const Array<Label> labels =
      tabulate(Executor(), graph.slots(), [&](Vertex v) { return graph.present(v) ? v / 10 : kNone; });
  const Array<Vertex> inside =
      select(Executor(), graph.slots(), [&](Vertex v) { return graph.present(v) && v >= 15 && v < 40; });
  const Region region =
      RegionCutter().cut(eager(2), graph, labels, Volumes(Executor(), graph, labels, 12), inside.copy());
  ASSERT_EQ(region.vertices, inside);

  const auto modularity_of = [](const Graph& any, const Array<Label>& own) {
    return modularity_sums(Executor(), any, own, 13).modularity(any.volume(), 1);
  };
  Array<Label> whole = labels.copy();
  Array<Label> part = region.labels.copy();
  part.push_back(12);
  const double offset = modularity_of(graph, whole) - modularity_of(region.graph, part);
  for (std::size_t i = 0; i < inside.size(); ++i) {
    whole[inside[i]] = part[i] = labels[graph.neighbours(inside[i]).back()];
    // A self-loop is an even number of ticks, so an anchor may be one short.
    EXPECT_NEAR(modularity_of(graph, whole) - modularity_of(region.graph, part), offset, 2e-3);
  }
}

TEST(Rival, UndoesCommunitiesThatHaveSetWrongly) {
  const Model model = Model::cliques_in_a_ring(12, 8);
  const Graph graph = model.graph(Executor());
  for (const Executor& executor : {Executor(2), Executor(2, {.grain_divisor = 4096})}) {
    PhaseContext context(executor, {});
    Allowance allowance = kNoLimit;
    const Grouping found = search_with_rival(
        context, graph, {tabulate(executor, graph.slots(), [](Vertex v) { return v % 3; }), 3}, allowance);
    for (Vertex v = 0; v < graph.slots(); ++v) EXPECT_EQ(found.of[v], found.of[v / 8 * 8]);
    EXPECT_EQ(found.count, 12U);
  }
}

// A day's calls come, and those of a week before go.
TEST(DefaultTracker, AbsorbsAdditionsAsItWouldTheirBatch) {
  for (const double unit : {1.0, 0.375}) {
    const Executor executor = eager(2);
    Random random(17);
    std::deque<Model> week;
    Model model;
    SlotEngine engine(executor, {});
    engine.start(Graph());
    for (int day = 0; day < (kIsInstrumented ? 10 : 25); ++day) {
      Array<WeightEdit> changes;
      for (const auto& [ends, weight] :
           week.emplace_back(Model::planted(random, 500 + 4 * day, 400, 10)).edges)
        changes.push_back({ends.first, ends.second, unit * weight});
      for (const auto& [ends, weight] : day >= 7 ? week[day - 7].edges : Model().edges)
        changes.push_back({ends.first, ends.second, -unit * weight});
      std::ranges::stable_sort(changes, {},
                               [](const WeightEdit& change) { return pack(change.smaller, change.larger); });
      const Model before = model;
      for (const auto& [u, v, weight] : changes)
        model.apply({Op::kSetWeight, u, v, model.weight(u, v) + weight});
      std::size_t changed = 0;
      for (const auto& [ends, weight] : model.edges)
        changed += before.weight(ends.first, ends.second) != weight ? 1 : 0;
      for (const auto& [ends, weight] : before.edges) changed += model.edges.contains(ends) ? 0 : 1;

      const Step step = engine.absorb(WeightEdits(executor, std::move(changes)));
      ASSERT_EQ(Model::of(engine.graph()).edges, model.edges);
      ASSERT_EQ(step.changed_edges, changed);
      ASSERT_EQ(step.vertices, model.vertices().size());
      ASSERT_TRUE(model.are_connected(communities_from(engine)));
      ASSERT_NEAR(step.modularity, model.modularity(communities_from(engine)), 1e-9);
    }
  }
}

TEST(DefaultTracker, FollowsALargeGraphThroughSmallAndLargeBatches) {
  const Executor executor(2, {.grain_divisor = 1024});
  Random random(16);
  Model model = Model::planted(random, 1000, 5000, 25);
  SlotEngine engine(executor, {});
  engine.start(model.graph(executor));
  for (const std::size_t size : {20U, 20U, 900U, 20U, 4000U, 20U}) {
    const Step step = engine.update(model.change_at_random(random, size, 1100, 25));
    ASSERT_TRUE(model.are_connected(communities_from(engine)));
    ASSERT_NEAR(step.modularity, model.modularity(communities_from(engine)), 1e-9);
    EXPECT_GE(step.modularity,
              0.97 * SlotEngine(Executor(), {"leiden"}).start(model.graph(Executor())).modularity);
  }
}

SlotEngine tracker_on(const Model& model) {
  SlotEngine engine(Executor(), {});
  engine.start(model.graph(Executor()));
  return engine;
}

TEST(DefaultTracker, LeavesDistantCliquesAlone) {
  SlotEngine engine = tracker_on(Model::cliques_in_a_ring(30, 5));
  const Step step = engine.update(Batch{{Op::kRemoveEdge, 76, 77},
                                        {Op::kRemoveEdge, 76, 78},
                                        {Op::kAddWeight, 76, 82, 5},
                                        {Op::kAddWeight, 200, 77}});
  EXPECT_FALSE(step.changes.moves.empty());
  for (const Membership& move : step.changes.moves)
    EXPECT_TRUE(move.vertex == 200 || (move.vertex >= 60 && move.vertex < 95)) << move.vertex;
}

TEST(DefaultTracker, MovesAHubWithTheLeavesThatWouldHoldItBack) {
  Model model = Model::cliques_in_a_ring(40, 30);
  for (Vertex leaf = 2001; leaf < 2020; ++leaf) model.apply({Op::kAddWeight, 2000, leaf});
  model.apply({Op::kAddWeight, 2000, 5, 3});
  SlotEngine engine = tracker_on(model);
  ASSERT_EQ(engine.communities_of(2000), engine.communities_of(5));
  engine.update(Batch{{Op::kAddWeight, 2000, 605, 6}});
  EXPECT_EQ(engine.communities_of(2000), engine.communities_of(605));
  EXPECT_EQ(engine.communities_of(2010), engine.communities_of(605));
}

TEST(DefaultTracker, SplitsAPathThatLosesItsMiddle) {
  Model model = Model::cliques_in_a_ring(10, 10);
  for (Vertex v = 100; v < 106; ++v) model.apply({Op::kAddWeight, v, v + 1});
  SlotEngine engine = tracker_on(model);
  const CommunityId path = engine.communities_of(100).at(0);
  ASSERT_EQ(engine.communities_of(106).at(0), path);

  const Step step = engine.update(Batch{{Op::kRemoveVertex, 102}});
  EXPECT_EQ(engine.communities_of(106).at(0), path) << "the id follows the larger piece";
  EXPECT_EQ(step.changes.events,
            (Array<Event>{{EventKind::kSplit, engine.communities_of(100).at(0), path, 2}}));
}

TEST(DefaultTracker, MergesAsTiesComeAndSplitsWhenTheyGo) {
  SlotEngine engine = tracker_on(Model::cliques_in_a_ring(60, 12));
  Batch cut;
  for (Vertex i = 0; i < 48; ++i) {
    const Vertex far_end = 360 + (i + i / 12) % 12;
    engine.update(Batch{{Op::kAddWeight, i % 12, far_end}});
    // One tie stays, so that the split is not just a loss of connection.
    if (i > 0) cut.push_back({Op::kRemoveEdge, i % 12, far_end});
  }
  EXPECT_EQ(engine.communities_of(0), engine.communities_of(360));
  EXPECT_EQ(engine.update(cut).communities, 60U);
  EXPECT_NE(engine.communities_of(0), engine.communities_of(360));
}

Communities adopted(const Graph& graph, Label (*present)(Vertex), Label (*proposed)(Vertex),
                    Allowance allowance) {
  PhaseContext context(Executor(), {});
  const auto grouping = [&](Label (*label)(Vertex)) {
    const auto own = [&](Vertex v) { return graph.present(v) ? label(v) : kNone; };
    return renumber(Executor(), tabulate(Executor(), graph.slots(), own), graph.slots());
  };
  return communities_from(
      adopt_pieces(context, graph, grouping(present), grouping(proposed), allowance).partition.of);
}

// Beside a heavy edge, two ties between two cliques raise modularity, but by next to nothing.
TEST(Adoption, JoinsNoGroupsForLessThanThePrice) {
  Model model = Model::cliques_in_a_ring(2, 40);
  model.apply({Op::kAddWeight, 80, 81, 1e8});
  const auto apart = [](Vertex v) { return v / 40; };
  const auto joined = [](Vertex v) { return v / 80; };
  EXPECT_EQ(count_distinct(adopted(model.graph(Executor()), apart, joined, kNoLimit)), 3U);
  for (Vertex v = 1; v < 30; ++v) model.apply({Op::kAddWeight, v, v + 40});
  EXPECT_EQ(count_distinct(adopted(model.graph(Executor()), apart, joined, kNoLimit)), 2U);
}

TEST(Adoption, TakesTheGoodPiecesOfAProposalAndLeavesTheBad) {
  // Cliques 0 and 1 are wrongly together, and the proposal parts them. But it also joins 4 and 5.
  const Communities found = adopted(
      Model::cliques_in_a_ring(8, 6).graph(Executor()), [](Vertex v) { return std::max(1U, v / 6); },
      [](Vertex v) { return v / 6 == 5 ? 4 : v / 6; }, kNoLimit);
  for (const auto& [v, community] : found) EXPECT_EQ(community, found.at(v / 6 * 6));
  EXPECT_EQ(count_distinct(found), 8U);
}

TEST(Adoption, MovesNoMoreThanItIsAllowed) {
  // Each of four pieces parts two cliques, and moves a volume of 32.
  const Graph graph = Model::cliques_in_a_ring(8, 6).graph(Executor());
  const auto count = [&](Allowance allowance) {
    return count_distinct(adopted(
        graph, [](Vertex v) { return v / 12; }, [](Vertex v) { return v / 6; }, allowance));
  };
  EXPECT_EQ(count({0, 1}), 4U);
  EXPECT_EQ(count({70, 1}), 6U);
  EXPECT_EQ(count({100, 1}), 7U);
  EXPECT_EQ(count({0, 0.01}), 8U) << "a decisive gain needs no allowance";
}

TEST(Adoption, GainsWhatItSays) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Model model = Model::planted(random, 200, 700, 10, seed % 2 == 0);
    const Graph graph = model.graph(Executor());
    PhaseContext context(eager(2), {.seed = seed});
    const auto label = [&](Vertex v) { return graph.present(v) ? v / 17 : kNone; };
    const Grouping present = renumber(Executor(), tabulate(Executor(), graph.slots(), label), graph.slots());
    Grouping proposed = complete(Executor(), graph, {}, 0);
    run_leiden(context, graph, proposed);
    Allowance allowance{random.real() * static_cast<double>(graph.volume()), seed % 3 == 0 ? 0.0 : 1.0};
    const Adoption adoption = adopt_pieces(context, graph, present, proposed, allowance);
    EXPECT_GE(adoption.gain, 0);
    EXPECT_NEAR(adoption.gain,
                model.modularity(communities_from(adoption.partition.of)) -
                    model.modularity(communities_from(present.of)),
                1e-9);
  }
}

TEST(DefaultTracker, KeepsUpWithAFreshDetection) {
  Random random(12);
  Model model = Model::planted(random, 2000, 9000, 40);
  SlotEngine engine = tracker_on(model);
  double tracked = 0;
  for (int step = 0; step < 150; ++step)
    tracked = engine.update(model.change_at_random(random, 100, 2200, 55)).modularity;
  EXPECT_GE(tracked, 0.99 * SlotEngine(Executor(), {"leiden"}).start(model.graph(Executor())).modularity);
}

TEST(Levels, NestAndAreConnected) {
  Random random(13);
  const Model model = Model::planted(random, 3000, 7000, 6);
  const SlotEngine engine = tracker_on(model);
  Communities coarser = communities_from(engine);
  const std::vector<Grouping> levels = engine.find_levels();
  ASSERT_FALSE(levels.empty());
  for (const Grouping& level : levels) {
    const Communities finer = communities_from(level.of);
    Communities parents;
    for (const auto& [v, group] : finer)
      EXPECT_EQ(parents.try_emplace(static_cast<Vertex>(group), coarser.at(v)).first->second, coarser.at(v));
    EXPECT_TRUE(model.are_connected(finer));
    EXPECT_GT(count_distinct(finer), count_distinct(coarser));
    coarser = finer;
  }
}

TEST(Tracker, KeepsUpWithASparseGraphThatGrowsFast) {
  Random random(5);
  Model model = Model::planted(random, 3000, 1500, 100);
  SlotEngine engine(eager(2), {});
  engine.start(model.graph(Executor()));
  for (int day = 0; day < 3; ++day) {
    Batch batch;
    for (const auto& [ends, weight] : Model::planted(random, 3000, 1500, 100).edges) {
      batch.push_back({Op::kAddWeight, ends.first, ends.second, weight});
      model.apply(batch.back());
    }
    const Step step = engine.update(batch);
    const Communities found = communities_from(engine);
    EXPECT_TRUE(model.are_connected(found));
    EXPECT_NEAR(step.modularity, model.modularity(found), 1e-9);
    EXPECT_GT(step.modularity, 0.96 * SlotEngine(eager(2), {}).start(model.graph(Executor())).modularity);
  }
}

}  // namespace
}  // namespace shoal::testing
