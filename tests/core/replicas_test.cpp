#include "core/phases/replicas.hpp"

#include <gtest/gtest.h>

#include "core/phases/local_moving.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

void expect_exact_volumes(const Graph& graph, const Label* labels, std::span<const Ticks> volumes) {
  std::vector<Ticks> expected(volumes.size());
  for (Vertex v = 0; v < graph.slots(); ++v) {
    if (labels[v] != kNone) expected[labels[v]] += graph.degree(v);
  }
  EXPECT_TRUE(std::ranges::equal(volumes, expected));
}

TEST(Replicas, ShowWhatWasPublishedAndEndWithEveryMove) {
  constexpr int kWorkers = 3;
  Random random(31);
  const Graph graph = Model::planted(random, 200, 900, 10, true).graph(Executor());
  Array<Label> labels = linked_singletons(Executor(), graph);
  Volumes volumes(Executor(), graph, labels, graph.slots());
  const Array<Vertex> vertices = vertices_with_edges(Executor(), graph);
  Replicas replicas(Executor(kWorkers), graph, labels, volumes, vertices.size());

  std::vector<Label> all(labels.begin(), labels.end());
  std::vector<std::vector<Label>> seen(kWorkers, all);
  std::vector<std::vector<Move>> unpublished(kWorkers);
  std::vector<Move> published;
  for (const Vertex v : vertices) {
    const std::size_t index = random.below(kWorkers);
    const auto worker = static_cast<int>(index);
    if (random.below(5) == 0) {
      replicas.exchange(worker);
      for (const Move& move : std::exchange(unpublished[index], {})) published.push_back(move);
      for (const Move& move : published) seen[index][move.vertex] = move.to;
    }
    const Move move{v, v, static_cast<Label>(random.below(graph.slots()))};
    replicas.move(move, worker);
    unpublished[index].push_back(move);
    all[v] = seen[index][v] = move.to;
    ASSERT_TRUE(std::equal(seen[index].begin(), seen[index].end(), replicas.labels(worker)));
    expect_exact_volumes(graph, replicas.labels(worker), {replicas.volumes(worker), volumes.size()});
  }
  replicas.finish();
  EXPECT_TRUE(std::ranges::equal(labels, all));
  expect_exact_volumes(graph, labels.data(), {volumes.data(), volumes.size()});
}

TEST(Replicas, LetThreadsMoveVerticesAsWellAsOneDoes) {
  Random random(32);
  const Model model = Model::planted(random, 2000, 16000, 40);
  const Graph graph = model.graph(Executor());
  const auto modularity_on = [&](int threads) {
    PhaseContext context(eager(threads), {});
    Array<Label> labels = linked_singletons(Executor(), graph);
    Volumes volumes = measure_singletons(context, graph);
    move_vertices(context, graph, labels, volumes, {});
    expect_exact_volumes(graph, labels.data(), {volumes.data(), volumes.size()});
    return model.modularity(communities_from(labels));
  };
  const double alone = modularity_on(1);
  for (const int threads : {2, 4}) {
    ASSERT_TRUE(Replicas::pay(eager(threads), graph, graph.vertex_count(),
                              range_count(eager(threads), graph.vertex_count(), vertex_grain(graph))));
    EXPECT_GT(modularity_on(threads), 0.9 * alone);
  }
}

}  // namespace
}  // namespace shoal::testing
