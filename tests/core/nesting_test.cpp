// Trees of communities, against brute force after every step.
#include <gtest/gtest.h>

#include "core/tracking/dirty.hpp"
#include "io/state/extents.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

using Ids = std::set<CommunityId>;

struct Node {
  TreeNode place;
  std::set<Vertex> members;
  std::map<std::pair<Vertex, Vertex>, double> inner_edges;
  double outer_weight = 0;
  std::size_t parts = 0;
};
using Tree = std::map<CommunityId, Node>;

// From the leaves and the parents alone.
Tree tree_of(const SlotEngine& engine, const Model& model) {
  Tree tree;
  for (const TreeNode& node : engine.tree()) EXPECT_TRUE(tree.emplace(node.community, Node{node}).second);
  std::map<Vertex, Ids> paths;
  for (const auto& [v, leaf] : engine.membership()) {
    for (CommunityId id = leaf; id != kNoCommunity; id = tree.at(id).place.parent) {
      tree.at(id).members.insert(v);
      paths[v].insert(id);
    }
  }
  for (auto& [id, node] : tree) {
    if (node.place.parent != kNoCommunity) ++tree.at(node.place.parent).parts;
  }
  for (const auto& [ends, weight] : model.edges) {
    for (const auto& [own, other] : {ends, std::pair(ends.second, ends.first)}) {
      for (const CommunityId id : paths.at(own)) {
        if (paths.at(other).contains(id)) tree.at(id).inner_edges[ends] = weight;
        if (!paths.at(other).contains(id)) tree.at(id).outer_weight += weight;
      }
    }
  }
  return tree;
}

bool is_connected(const Node& node) {
  const Model own{node.inner_edges, node.members};
  Communities all;
  for (const Vertex v : node.members) all[v] = 0;
  return own.are_connected(all);
}

Ids set_of(std::span<const CommunityId> ids) { return {ids.begin(), ids.end()}; }

class TreeChecker {
 public:
  void take(const Step& step, const SlotEngine& engine, const Model& model) {
    Tree now = tree_of(engine, model);
    check_shape(now, engine, model);
    check_stale(now, step);
    check_events(now, step);
    check_leaves(now, step, engine, model);
    check_rows(now, engine.changed_communities(step.changes));
    before_ = std::move(now);
  }

  const Tree& tree() const { return before_; }

 private:
  static void check_shape(const Tree& now, const SlotEngine& engine, const Model& model) {
    std::map<CommunityId, std::size_t> sizes_of_parts;
    for (const auto& [id, node] : now) {
      ASSERT_EQ(node.place.size, node.members.size());
      ASSERT_TRUE(is_connected(node)) << id;
      ASSERT_TRUE(std::ranges::equal(engine.members_of(id), node.members));
      ASSERT_NE(node.parts, 1U);
      const bool is_top = node.place.parent == kNoCommunity;
      ASSERT_EQ(node.place.level, is_top ? 0 : now.at(node.place.parent).place.level + 1);
      sizes_of_parts[node.place.parent] += node.place.size;
    }
    for (const auto& [id, size] : sizes_of_parts)
      ASSERT_EQ(size, id == kNoCommunity ? model.vertices().size() : now.at(id).members.size());
  }

  void check_stale(const Tree& now, const Step& step) const {
    Ids dirty;
    Ids ended;
    for (const auto& [id, node] : now) {
      const auto old = before_.find(id);
      if (old == before_.end() || old->second.members != node.members ||
          old->second.inner_edges != node.inner_edges)
        dirty.insert(id);
    }
    for (const auto& [id, node] : before_) {
      if (!now.contains(id)) ended.insert(id);
    }
    ASSERT_TRUE(std::ranges::equal(step.dirty, dirty));
    ASSERT_EQ(set_of(list_ended(Executor(), step.changes.events)), ended);
  }

  void check_events(const Tree& now, const Step& step) {
    for (std::size_t i = 0; i < step.changes.events.size(); ++i) {
      const auto [kind, id, other, size] = step.changes.events[i];
      if (kind == EventKind::kBirth || kind == EventKind::kSplit) {
        ASSERT_TRUE(ever_.insert(id).second);
      }
      ASSERT_EQ(size, (kind == EventKind::kDeath ? before_ : now).at(id).members.size());
      ASSERT_EQ(step.changes.other_sizes[i], other == kNoCommunity ? 0 : before_.at(other).members.size());
    }
    for (const auto& [id, node] : now) ASSERT_TRUE(ever_.contains(id));
  }

  void check_leaves(const Tree& now, const Step& step, const SlotEngine& engine, const Model& model) {
    for (std::size_t i = 0; i < step.changes.moves.size(); ++i) {
      const auto [v, leaf] = step.changes.moves[i];
      ASSERT_EQ(step.changes.former[i].community, leaves_.contains(v) ? leaves_[v] : kNoCommunity);
      ASSERT_NE(step.changes.former[i].community, leaf);
      leaves_[v] = leaf;
      if (leaf == kNoCommunity) leaves_.erase(v);
    }
    ASSERT_EQ(leaves_, communities_from(engine));
    for (const auto& [v, leaf] : leaves_) ASSERT_EQ(now.at(leaf).parts, 0U);
    ASSERT_EQ(step.communities, count_distinct(leaves_));
    ASSERT_NEAR(step.modularity, model.modularity(leaves_), 1e-7);
  }

  // Replayed, they give the tree.
  void check_rows(const Tree& now, std::span<const ChangedCommunity> rows) {
    const auto outside = [](const Tree& own, const Tree& other, CommunityId id) {
      if (!own.contains(id)) return std::ptrdiff_t{0};
      return std::ranges::count_if(own.at(id).members, [&](Vertex v) {
        return !other.contains(id) || !other.at(id).members.contains(v);
      });
    };
    for (const auto& [profile, joiners, leavers, parent, level] : rows) {
      ASSERT_EQ(joiners, outside(now, before_, profile.id));
      ASSERT_EQ(leavers, outside(before_, now, profile.id));
      replayed_[profile.id] = {profile.id, parent, level, profile.size};
      if (profile.size == 0) {
        replayed_.erase(profile.id);
        continue;
      }
      double inner = 0;
      for (const auto& [ends, weight] : now.at(profile.id).inner_edges) inner += weight;
      ASSERT_NEAR(profile.inner_weight, inner, 1e-6 * (1 + inner));
      ASSERT_NEAR(profile.outer_weight, now.at(profile.id).outer_weight,
                  1e-6 * (1 + inner + profile.outer_weight));
    }
    ASSERT_EQ(replayed_.size(), now.size());
    for (const auto& [id, node] : now) ASSERT_EQ(replayed_.at(id), node.place);
  }

  Tree before_;
  Ids ever_;
  Communities leaves_;
  std::map<CommunityId, TreeNode> replayed_;
};

MethodOptions nested(const std::string& kind, double leaf_size = 4) {
  return {.algorithm = kind == "leiden" ? "leiden" : "shoal",
          .deterministic = true,
          .resolution = kind == "cpm" ? std::optional(0.05) : std::nullopt,
          .objective = kind == "cpm" ? "cpm" : "",
          .circles = kind == "circles",
          .max_size = kind == "limited" ? std::optional(30.0) : std::nullopt,
          .is_nested = true,
          .leaf_size = leaf_size};
}

// Blocks of 6 within blocks of 36 within blocks of 216.
Model towns(Random& random, Vertex vertices, bool weighted) {
  Model model;
  for (const auto& [block, edges] :
       {std::pair(6U, 2 * vertices), std::pair(36U, vertices / 2), std::pair(216U, vertices / 8)})
    model.edges.merge(Model::planted(random, vertices, edges, block, weighted).edges);
  return model;
}

class EveryTree : public ::testing::TestWithParam<std::string> {};

TEST_P(EveryTree, IsWhatBruteForceFindsAfterEveryStep) {
  const char* more = std::getenv("TREE_SEEDS");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  for (std::uint64_t seed = 0; seed < (more != nullptr   ? std::stoull(more)
                                       : kIsInstrumented ? 1
                                                         : 4);
       ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool weighted = seed % 2 == 1;
    const Vertex vertices = seed % 4 < 2 ? 430 : 90;
    Model model = towns(random, vertices, weighted);
    const Executor executor = seed % 3 == 2 ? Executor(2) : eager(2);
    SlotEngine engine(executor, nested(GetParam(), static_cast<double>(2 + seed % 5)));
    engine.list_dirty_communities();
    TreeChecker checker;
    ASSERT_NO_FATAL_FAILURE(checker.take(engine.start(model.graph(executor)), engine, model));
    for (std::size_t done = 0; done < (kIsInstrumented ? 8 : 30); ++done) {
      SCOPED_TRACE(done);
      const std::size_t size = std::array{1U, 30U, 5U, 0U, 150U, 10U}[done % 6];
      const Step step = engine.update(
          model.change_at_random(random, size, vertices + 20, done % 4 == 0 ? 36 : 6, weighted));
      checker.take(step, engine, model);
      ASSERT_FALSE(HasFailure());
    }
  }
}

TEST_P(EveryTree, IsTheSameAtAnyThreadCountAndAfterSaving) {
  Random random(7);
  Model model = towns(random, 430, true);
  const MethodOptions options = nested(GetParam());
  SlotEngine steady(eager(1), options);
  auto restless = std::make_unique<SlotEngine>(eager(2), options);
  steady.start(model.graph(eager(1)));
  restless->start(model.graph(eager(2)));
  for (int done = 0; done < (kIsInstrumented ? 3 : 25); ++done) {
// ThreadSanitizer may have only the kernels, which cannot write files.
#ifndef SHOAL_THREAD_SANITIZER
    const Executor executor = eager(done % 5 == 1 ? 16 : 2);
    ByteWriter cache(executor);
    restless->serialize_cache(cache);
    File file = File::open_temporary();
    cache.for_each_block([&](std::string_view bytes) { file.append(bytes); });
    auto loaded = std::make_unique<SlotEngine>(executor, options);
    loaded->resume(Graph(executor, restless->graph().facts(executor)), restless->facts());
    ByteReader reader(executor, file, {{0, file.size()}});
    loaded->serialize_cache(reader);
    restless = std::move(loaded);
#endif

    const Batch batch = model.change_at_random(random, 40, 450, 12, true);
    const Step expected = steady.update(batch);
    const Step step = restless->update(batch);
    ASSERT_EQ(step.changes.events, expected.changes.events) << done;
    ASSERT_EQ(step.changes.moves, expected.changes.moves);
    ASSERT_EQ(step.modularity, expected.modularity);
    ASSERT_EQ(restless->tree(), steady.tree());
  }
}

TEST_P(EveryTree, HasTheAlgorithmsCommunitiesAsALevel) {
  Random random(3);
  Model model = towns(random, 430, false);
  MethodOptions options = nested(GetParam());
  SlotEngine engine(eager(2), options);
  options.is_nested = false;
  SlotEngine flat(eager(2), options);
  engine.start(model.graph(eager(2)));
  flat.start(model.graph(eager(2)));
  for (int done = 0; done < 5; ++done) {
    const Batch batch = model.change_at_random(random, 60, 450, 12);
    ASSERT_EQ(engine.update(batch).quality, flat.update(batch).quality);
    std::set<std::set<Vertex>> own;
    std::set<std::set<Vertex>> expected;
    for (const auto& [id, node] : tree_of(engine, model)) {
      if (options.circles ? node.parts == 0 : node.place.level == 0) own.insert(node.members);
    }
    for (const auto& [id, node] : tree_of(flat, model)) expected.insert(node.members);
    ASSERT_EQ(own, expected);
  }
}

INSTANTIATE_TEST_SUITE_P(, EveryTree, ::testing::Values("modularity", "cpm", "circles", "leiden", "limited"),
                         [](const auto& test) { return test.param; });

TEST(Nesting, StarsCliquesLoneVerticesAndSmallComponentsAreLeaves) {
  Model model = Model::parse("100-101 101-102 110-110");
  for (Vertex v = 1; v <= 40; ++v) model.edges[{0, v}] = 1;
  for (Vertex u = 50; u < 75; ++u) {
    for (Vertex v = u + 1; v < 75; ++v) model.edges[{u, v}] = 1;
  }
  model.declared = {120, 121};
  SlotEngine engine(eager(2), nested("modularity", 10));
  engine.start(model.graph(eager(2)));
  std::multiset<std::uint32_t> sizes;
  for (const TreeNode& node : engine.tree()) sizes.insert(node.size);
  EXPECT_EQ(sizes, (std::multiset<std::uint32_t>{1, 1, 1, 3, 25, 41}));
}

// Modularity joins neighbouring cliques of a long ring, and on their own subgraph it parts them again.
TEST(Nesting, FindsTheCliquesThatTheResolutionLimitHides) {
  const Model model = Model::cliques_in_a_ring(200, 6);
  SlotEngine engine(eager(2), nested("modularity", 10));
  engine.start(model.graph(eager(2)));
  for (const auto& [id, node] : tree_of(engine, model)) {
    if (node.parts > 0) continue;
    EXPECT_EQ(node.inner_edges.size(), 15U);
    EXPECT_EQ(node.members.size(), 6U);
  }
  EXPECT_GT(engine.tree().size(), 220U);
}

TEST(Nesting, AMemberWhoComesAndGoesAtTheLeafSizeEndsNoCommunity) {
  // A heavy pair far away makes the two cliques one community at the top.
  Model model =
      Model::parse("0-1 0-2 0-3 0-4 1-2 1-3 1-4 2-3 2-4 3-4 5-6 5-7 5-8 5-9 6-7 6-8 6-9 7-8 7-9 8-9 4-5");
  model.edges[{20, 21}] = 10000;
  SlotEngine engine(eager(2), nested("modularity", 10));
  engine.start(model.graph(eager(2)));
  ASSERT_EQ(engine.tree().size(), 2U);
  const Batch comes{{Op::kAddWeight, 0, 10}};
  engine.update(comes);
  ASSERT_EQ(engine.tree().size(), 4U);
  for (int done = 0; done < 3; ++done) {
    EXPECT_TRUE(engine.update(Batch{{Op::kRemoveEdge, 0, 10}}).changes.events.empty());
    EXPECT_TRUE(engine.update(comes).changes.events.empty());
  }
}

TEST(Nesting, FollowsWeightsThatChangeTheUnitOfTicks) {
  Random random(5);
  Model model = towns(random, 200, false);
  SlotEngine engine(eager(2), nested("modularity"));
  engine.list_dirty_communities();
  TreeChecker checker;
  checker.take(engine.start(model.graph(eager(2))), engine, model);
  for (const double weight : {0.3, 20000.5, 0.3}) {
    const Batch batch{{Op::kSetWeight, 3, 4, weight}};
    model.apply(batch[0]);
    checker.take(engine.update(batch), engine, model);
    checker.take(engine.update(model.change_at_random(random, 20, 200, 6)), engine, model);
  }
}

}  // namespace
}  // namespace shoal::testing
