#include <gtest/gtest.h>

#include "core/permanence/permanence_rater.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

double summed_permanence(const Model& model, const Communities& communities) {
  double total = 0;
  for (const auto& [v, community] : communities) total += model.permanence(communities, v);
  return total;
}

double as_in_dyperm(const Model& model, const Communities& communities, Vertex v) {
  auto neighbours = model.neighbours();
  const auto is_inside = [&](Vertex u) { return communities.at(u) == communities.at(v); };
  return !neighbours[v].empty() && std::ranges::all_of(neighbours[v], is_inside)
             ? 1
             : model.permanence(communities, v);
}

// Vertices 0 and 1 are hubs, whose neighbour_counts are kept and not counted.
Model with_hubs(Random& random) {
  Model model = Model::planted(random, 70, 200, 10);
  for (Vertex v = 1; v < 70; ++v) model.apply({Op::kSetWeight, 0, v});
  for (Vertex v = 22; v < 70; ++v) model.apply({Op::kSetWeight, 1, v});
  return model;
}

TEST(Permanence, StaysRightUnderMovesAndChanges) {
  Random random(40);
  Model model = with_hubs(random);
  PermanenceState state(eager(2), model.graph(Executor()),
                        tabulate(Executor(), Vertex{70}, [](Vertex v) { return v / 10; }));
  for (int step = 0; step < 300; ++step) {
    const auto u = static_cast<Vertex>(random.below(step % 2 == 0 ? 2 : 70));
    const auto v = static_cast<Vertex>(2 + random.below(68));
    state.move(step % 5 == 0 ? u : v, static_cast<Label>(random.below(9)));
    if (u == v) continue;
    model.weight(u, v) > 0 ? state.unlink(u, v) : state.link(u, v);
    model.apply({Op::kSetWeight, u, v, 1 - model.weight(u, v)});
    const Communities communities = communities_from(state.labels());
    for (const Vertex any : {0U, 1U, u, v, 33U})
      ASSERT_NEAR(state.terms(any).permanence(), model.permanence(communities, any), 1e-12);
    Communities moved = communities;
    moved[u] = (communities.at(u) + 1) % 9;
    for (const double margin : {-1e-9, 1e-9})
      ASSERT_EQ(state.would_exceed(u, static_cast<Label>(moved[u]), as_in_dyperm(model, moved, u) + margin),
                margin < 0);
  }
}

TEST(Permanence, JudgesMovesAsARecomputationDoes) {
  for (const Label labels_in_use : {6U, 200U}) {
    Random random(41);
    const Model model = with_hubs(random);
    Array<Label> labels(70);
    for (Label& label : labels) label = static_cast<Label>(random.below(labels_in_use));
    const PermanenceState state(Executor(), model.graph(Executor()), labels.copy());
    const Communities before = communities_from(labels);
    const double base = summed_permanence(model, before);
    PermanenceRater rater;
    for (const Vertex v : {0U, 2U, 15U, 28U, 41U, 69U}) {
      double best = -HUGE_VAL;
      for (const Vertex u : state.graph().neighbours(v)) {
        Communities after = before;
        after[v] = labels[u];
        if (labels[u] != labels[v]) best = std::max(best, summed_permanence(model, after) - base);
      }
      EXPECT_NEAR(rater.best_move(state, v).gain, best, 1e-9) << "vertex " << v;
    }
  }
}

TEST(MaxPerm, FindsCliques) {
  EXPECT_EQ(
      SlotEngine(Executor(), {"maxperm"}).start(Model::cliques_in_a_ring(8, 6).graph(Executor())).communities,
      8U);
}

TEST(DyPerm, MeetsEachKindOfEvent) {
  SlotEngine engine(Executor(), {"dyperm"});
  engine.start(Model::cliques_in_a_ring(4, 5).graph(Executor()));
  const auto together = [&](Vertex u, Vertex v) {
    return engine.communities_of(u) == engine.communities_of(v);
  };

  EXPECT_TRUE(engine.update(Batch{{Op::kAddWeight, 1, 11}}).changes.moves.empty());
  engine.update(
      Batch{{Op::kAddWeight, 30, 6}, {Op::kAddWeight, 30, 7}, {Op::kAddWeight, 30, 8}, {Op::kAddVertex, 31}});
  EXPECT_TRUE(together(30, 6));
  EXPECT_EQ(engine.update(Batch{{Op::kRemoveVertex, 31}}).communities, 4U);

  engine.update(Batch{{Op::kRemoveEdge, 2, 0}, {Op::kRemoveEdge, 2, 1}, {Op::kRemoveEdge, 2, 3}});
  EXPECT_TRUE(together(2, 0));
  engine.update(Batch{{Op::kAddVertex, 2}, {Op::kRemoveEdge, 2, 4}});
  EXPECT_FALSE(together(2, 0));
  engine.update(Batch{{Op::kAddWeight, 2, 16}, {Op::kAddWeight, 2, 17}, {Op::kAddWeight, 2, 18}});
  EXPECT_TRUE(together(2, 16));
}

// Algorithm 5 on plain maps. Returns the gain in the two communities' means, and what comes of the try.
std::pair<double, Communities> try_by_recomputing(const Model& without_edge, const Model& model,
                                                  Communities now, Vertex first, std::uint64_t to) {
  const std::uint64_t from = now[first];
  const auto means = [&](const Model& graph) {
    double both = 0;
    for (const auto& [v, community] : now) {
      if (community == from || community == to)
        both += as_in_dyperm(graph, now, v) /
                static_cast<double>(std::ranges::count(now, community, &Communities::value_type::second));
    }
    return both;
  };
  const double before = means(without_edge);
  std::vector queue{first};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Vertex v = queue[next];
    const double staying = as_in_dyperm(model, now, v);
    now[v] = to;
    if (as_in_dyperm(model, now, v) <= staying + 1e-10) {
      now[v] = from;
      continue;
    }
    auto neighbours = model.neighbours();
    for (const Vertex u : neighbours[v]) {
      if (now[u] == from && std::ranges::count(queue, u) == 0) queue.push_back(u);
    }
  }
  return {now[first] == to ? means(model) - before : 0, now};
}

TEST(DyPerm, MeetsACrossingEdgeAsAlgorithm5Does) {
  Random random(42);
  Model model = Model::planted(random, 30, 70, 6);
  SlotEngine engine(Executor(), {"dyperm"});
  engine.start(model.graph(Executor()));
  int with_moves = 0;
  for (int step = 0; step < (kIsInstrumented ? 60 : 150); ++step) {
    const auto u = static_cast<Vertex>(random.below(29));
    const auto v = static_cast<Vertex>(u + 1 + random.below(std::min(29 - u, 8U)));
    const Communities before = communities_from(engine);
    if (model.weight(u, v) > 0 || !before.contains(u) || !before.contains(v)) continue;
    const Model without_edge = model;
    model.apply({Op::kAddWeight, u, v});
    with_moves += engine.update(Batch{{Op::kAddWeight, u, v}}).changes.moves.empty() ? 0 : 1;
    std::pair<double, Communities> best{1e-8, before};
    for (const auto& [mover, host] : {std::pair(u, v), std::pair(v, u)}) {
      if (before.at(u) == before.at(v)) break;
      auto tried = try_by_recomputing(without_edge, model, before, mover, before.at(host));
      if (tried.first > best.first + 1e-8) best = std::move(tried);
    }
    ASSERT_NEAR(summed_permanence(model, communities_from(engine)), summed_permanence(model, best.second),
                1e-9)
        << "step " << step;
  }
  EXPECT_GT(with_moves, 0);
}

TEST(DyPerm, ClosesTheGapsThatPassingVerticesLeaveInItsLabels) {
  SlotEngine engine(Executor(), {"dyperm"});
  engine.start(Model::cliques_in_a_ring(3, 5).graph(Executor()));
  const Array<Membership> before = engine.membership();
  for (int visit = 0; visit < 1200; ++visit) {
    engine.update(Batch{{Op::kAddVertex, 20}});
    engine.update(Batch{{Op::kRemoveVertex, 20}});
  }
  EXPECT_LT(engine.cover().count, 1200U);
  EXPECT_EQ(engine.membership(), before);
}

}  // namespace
}  // namespace shoal::testing
