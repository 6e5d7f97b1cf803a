#include "core/phases/stars.hpp"

#include <gtest/gtest.h>

#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

Stars stars_of(const Model& model, const Executor& executor, std::uint64_t seed) {
  PhaseContext context(executor, {.seed = seed});
  return form_stars(context, model.graph(executor));
}

// 0 and 1 choose each other, 2 chooses 1, 3 chooses 2 and 4 chooses 3.
TEST(Stars, CutAChainAtThoseWhoAreChosen) {
  Model model;
  model.edges = {{{0, 1}, 8}, {{1, 2}, 7}, {{2, 3}, 6}, {{3, 4}, 5}, {{5, 6}, 10'000}};
  EXPECT_EQ(stars_of(model, Executor(), 1).sets.of, (Array<Label>{0, 0, 1, 2, 2, 3, 3}));
}

TEST(Stars, AreConnectedAndTheSameOnAnyThreads) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    Random random(seed);
    const Model model = Model::planted(random, 500, 400 + 300 * seed, 10, seed % 2 == 0);
    const Stars stars = stars_of(model, Executor(), seed);
    const Communities found = communities_from(stars.sets.of);
    EXPECT_EQ(found.size(), model.vertices().size());
    EXPECT_EQ(count_distinct(found), stars.sets.count);
    EXPECT_LT(stars.sets.count, found.size() * 2 / 3);
    EXPECT_TRUE(model.are_connected(found));
    EXPECT_EQ(stars_of(model, eager(3), seed).sets.of, stars.sets.of);
  }
}

TEST(Stars, KnowTheirGainWhereAllArePairs) {
  for (const double weight : {1.0, 2.5}) {
    Model model;
    Communities alone;
    for (Vertex v = 0; v < 100; ++v) {
      if (v % 2 == 0) model.edges[{v, v + 1}] = weight;
      alone[v] = v;
    }
    const Stars stars = stars_of(model, Executor(), 1);
    EXPECT_NEAR(stars.gain, model.modularity(communities_from(stars.sets.of)) - model.modularity(alone),
                1e-4);
  }
}

}  // namespace
}  // namespace shoal::testing
