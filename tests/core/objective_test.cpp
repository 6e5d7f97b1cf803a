#include <gtest/gtest.h>

#include "core/graph/build.hpp"
#include "core/graph/direction.hpp"
#include "core/incremental/region.hpp"
#include "core/phases/move_rater.hpp"
#include "tests/support/objective_oracle.hpp"

namespace shoal::testing {
namespace {

Graph graph_for(const Model& model, const MethodOptions& options) {
  Graph graph = model.graph(Executor());
  if (!options.is_directed()) return graph;
  EdgeList arcs{.repeats = Repeats::kAddUp};
  for (const auto& [ends, weight] : model.edges) {
    const auto [u, v] = pointed(ends.first, ends.second);
    arcs.edges.push_back({sending_end(u), receiving_end(v)});
    arcs.weights.push_back(weight);
  }
  const Graph directed = build_graph(Executor(), 2 * graph.slots(), std::move(arcs));
  graph.traits().leans() =
      tabulate(Executor(), graph.slots(), [&](Vertex v) { return lean_of(directed, v, false); });
  return graph;
}

TEST(Objectives, GiveTheBestMoveAndItsGainAsTheirFormulasDo) {
  for (const MethodOptions& options : every_objective()) {
    for (const bool weighted : {false, true}) {
      Random random(7);
      Model model = Model::planted(random, 40, 120, 8, weighted);
      model.apply({Op::kAddWeight, 3, 3, 2});
      const Graph graph = graph_for(model, options);
      const Array<Label> labels = tabulate(Executor(), graph.slots(), [&](Vertex v) {
        return graph.present(v) ? static_cast<Label>(mix(v) % 6) : kNone;
      });
      // With the finest grain every row counts as a hub's.
      PhaseContext context(weighted ? Executor() : Executor(3, {.grain_divisor = 1 << 15}), options);
      const Volumes volumes = measure_sets(context, graph, labels, 6);
      const Communities before = communities_from(labels);
      const double quality = quality_by_formula(model, before, options);
      ASSERT_NEAR(volumes.quality(Executor(), *context.objective(), graph), quality, 1e-9);
      for (const auto& [vertex, around] : model.neighbours()) {
        const auto gain_in = [&, v = vertex](std::uint64_t community) {
          Communities after = before;
          after[v] = community;
          return quality_by_formula(model, after, options) - quality;
        };
        double best = gain_in(kNone);
        for (const Vertex u : around)
          best = labels[u] == labels[vertex] ? best : std::max(best, gain_in(labels[u]));
        const Rating rating = MoveRater(context, graph, labels, volumes).best_move(vertex);
        if (best <= 0) {
          EXPECT_LE(rating.gain, 1e-9);
          continue;
        }
        EXPECT_NEAR(gain_in(rating.to), best, 1e-9);
        EXPECT_NEAR(context.objective()->quality(volumes.graph_totals(graph),
                                                 2 * rating.gain / static_cast<double>(graph.volume())),
                    best, 1e-9);
      }
    }
  }
}

TEST(Objectives, GiveAMoveInARegionTheGainThatItHasInTheWholeGraph) {
  for (const MethodOptions& options : every_objective()) {
    Random random(14);
    const Graph graph = graph_for(Model::planted(random, 120, 500, 10, true), options);
    const Array<Label> labels =
        tabulate(Executor(), graph.slots(), [&](Vertex v) { return graph.present(v) ? v / 10 : kNone; });
    PhaseContext context(Executor(), options);
    const Volumes volumes = measure_sets(context, graph, labels, 12);
    const Region region =
        RegionCutter().cut(eager(2), graph, labels, volumes,
                           select(Executor(), Vertex{20}, [&](Vertex v) { return graph.present(v); }));
    const Grouping part = region.communities(Executor());
    const Volumes part_volumes = measure_sets(context, region.graph, part.of, part.count);
    for (Vertex i = 0; i < region.vertices.size(); ++i) {
      EXPECT_NEAR(MoveRater(context, region.graph, part.of, part_volumes).best_move(i).gain,
                  MoveRater(context, graph, labels, volumes).best_move(region.vertices[i]).gain,
                  1e-9 * static_cast<double>(graph.volume()));
    }
  }
}

TEST(KeptQuality, EqualsTheFormulaAfterEveryBatch) {
  for (MethodOptions options :
       {MethodOptions{.circles = true}, MethodOptions{.resolution = 0.2}, MethodOptions{.min_size = 4}}) {
    if (options.resolution) options.objective = "cpm";
    Random random(3);
    Model model = Model::planted(random, 400, 900, 5);
    SlotEngine engine(eager(2), options);
    engine.start(model.graph(Executor()));
    for (int step = 0; step < (kIsInstrumented ? 8 : 30); ++step) {
      const Batch batch = model.change_at_random(random, step % 5 == 0 ? 80 : 3, 450, 5, step > 5);
      const double quality = engine.update(batch).quality;
      ASSERT_NEAR(quality, quality_by_formula(model, communities_from(engine), options), 1e-7);
    }
  }
}

// Modularity joins neighbours in so long a ring.
TEST(Circles, AreTheCliquesOfALongRing) {
  const Model model = Model::cliques_in_a_ring(400, 6);
  EXPECT_LT(SlotEngine(Executor(), {}).start(model.graph(Executor())).communities, 200U);
  EXPECT_EQ(SlotEngine(eager(2), {.circles = true}).start(model.graph(Executor())).communities, 400U);
}

}  // namespace
}  // namespace shoal::testing
