#include <gtest/gtest.h>

#include <cmath>

#include "core/algorithms/linear_classifier.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

// Weights that leave no two merges with the same gain.
Model without_ties(Random& random, Vertex vertices, std::size_t edges) {
  Model model = Model::planted(random, vertices, edges, 6);
  for (auto& [ends, weight] : model.edges) weight = static_cast<double>(100'000 + random.below(900'000));
  return model;
}

// Each partition on the way, by trying every merge.
std::vector<Communities> merge_by_brute_force(const Model& model, Communities now) {
  for (std::vector way{now};; way.push_back(now)) {
    for (const auto& [ends, weight] : model.edges) {
      Communities merged = way.back();
      for (auto& [v, community] : merged) {
        if (community == way.back().at(ends.first)) community = way.back().at(ends.second);
      }
      if (model.modularity(merged) > model.modularity(now) + 1e-13) now = merged;
    }
    if (now == way.back()) return way;
  }
}

Communities each_alone(const Model& model) {
  Communities alone;
  for (const Vertex v : model.vertices()) alone[v] = v;
  return alone;
}

TEST(Cnm, MergesAsABruteForceSearchDoes) {
  Random random(60);
  for (int trial = 0; trial < (kIsInstrumented ? 1 : 8); ++trial) {
    const Model model = without_ties(random, 30, 70);
    EXPECT_NEAR(SlotEngine(eager(2), {"cnm"}).start(model.graph(Executor())).modularity,
                model.modularity(merge_by_brute_force(model, each_alone(model)).back()), 1e-12);
  }
}

TEST(Fcddcn, GoesOnFromTheLastPartitionInWhichTheChangedVerticesWereAlone) {
  Random random(61);
  for (int trial = 0; trial < (kIsInstrumented ? 1 : 8); ++trial) {
    Model model = without_ties(random, 30, 70);
    SlotEngine engine(Executor(), {"fcddcn"});
    engine.start(model.graph(Executor()));
    const auto [u, v] = std::next(model.edges.begin(), trial)->first;
    Communities kept;
    for (const Communities& partition : merge_by_brute_force(model, each_alone(model))) {
      const auto is_alone = [&](Vertex end) {
        return std::ranges::count(partition, partition.at(end), &Communities::value_type::second) == 1;
      };
      if (is_alone(u) && is_alone(v)) kept = partition;
    }
    const SlotEdit change{Op::kAddWeight, u, v, 3'000'017};
    model.apply(change);
    EXPECT_NEAR(engine.update(Batch{change}).modularity,
                model.modularity(merge_by_brute_force(model, kept).back()), 1e-12);
  }
}

// The scores are those of scikit-learn's LogisticRegression and LinearSVC, with liblinear and balanced
// classes.
TEST(LinearClassifier, FitsAsLiblinearDoes) {
  std::vector<Example> examples;
  for (int degree = 1; degree <= 12; ++degree) {
    for (int inside = 0; inside <= degree; ++inside)
      examples.push_back({{1.0 * degree, 1.0 * inside}, 4 * inside < degree + (degree + inside) % 3});
  }
  const LinearClassifier logistic = LinearClassifier::fit(examples, Loss::kLogistic);
  EXPECT_NEAR(logistic.score({8, 1}), 3.50206, 1e-4);
  EXPECT_NEAR(logistic.score({3, 2}), -2.60000, 1e-4);
  const LinearClassifier machine = LinearClassifier::fit(examples, Loss::kSquaredHinge);
  EXPECT_NEAR(machine.score({8, 1}), 2.22624, 1e-4);
  EXPECT_NEAR(machine.score({3, 2}), -1.80940, 1e-4);
  EXPECT_TRUE(LinearClassifier::fit({}, Loss::kLogistic).says_yes({3, 3}));
}

TEST(Lbtr, MovesAVertexThatHasChangedSidesAndPlacesNewcomers) {
  for (const char* name : {"lbtr-lr", "lbtr-svm"}) {
    Random random(62);
    const Model model = Model::planted(random, 400, 2400, 40);
    SlotEngine engine(Executor(), {name});
    engine.start(model.graph(Executor()));
    Batch batch{{Op::kAddWeight, 500, 501}, {Op::kAddWeight, 501, 300}};
    auto neighbours = model.neighbours();
    for (const Vertex v : neighbours[3]) batch.push_back({Op::kRemoveEdge, 3, v});
    for (Vertex v = 215; v < 223; ++v) batch.push_back({Op::kSetWeight, 3, v});
    engine.update(batch);
    EXPECT_EQ(engine.communities_of(3), engine.communities_of(220)) << name;
    EXPECT_EQ(engine.communities_of(500), engine.communities_of(501)) << name;
  }
}

// Such a graph has few triangles, so its communities fall apart into single vertices.
TEST(Qca, PutsWeakenedCommunitiesTogetherAgain) {
  Random random(63);
  const Model model = Model::planted(random, 2000, 6000, 200);
  SlotEngine engine(eager(2), {"qca"});
  const Step first = engine.start(model.graph(Executor()));
  Batch removals;
  std::size_t seen = 0;
  for (const auto& [ends, weight] : model.edges) {
    if (seen++ % 100 == 0) removals.push_back({Op::kRemoveEdge, ends.first, ends.second});
  }
  const Step next = engine.update(removals);
  EXPECT_GT(next.modularity, 0.97 * first.modularity);
  EXPECT_LT(next.communities, 2 * first.communities);
}

// Vertex 8 falls out of its community, and is tied to two cliques. Beside a heavy edge, they all belong
// together.
TEST(Qca, MergesTheCommunitiesThatAFreedVertexJoins) {
  Model model =
      Model::parse("0-1 0-2 0-3 1-2 1-3 2-3 4-5 4-6 4-7 5-6 5-7 6-7 8-0 8-1 8-4 8-5 8-9 9-10 11-12");
  model.edges[{11, 12}] = 1000;
  const Array<Label> given{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3};
  SlotEngine engine(Executor(), {"qca"});
  engine.start(model.graph(Executor()), {.members = cover_of(Executor(), given, 4), .is_kept = true});
  EXPECT_EQ(engine.update(Batch{{Op::kRemoveEdge, 8, 9}}).communities, 3U);
  for (Vertex v = 0; v < 8; ++v) EXPECT_EQ(engine.communities_of(v), engine.communities_of(8));
}

}  // namespace
}  // namespace shoal::testing
