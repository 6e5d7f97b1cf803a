// What every algorithm must do.
#include <gtest/gtest.h>

#include "core/algorithms/registry.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

void expect_weights(const SlotEngine& engine, const Model& model) {
  // By community, with both ends in it and with one.
  std::map<CommunityId, std::array<double, 2>> weights;
  for (const auto& [ends, weight] : model.edges) {
    std::map<CommunityId, std::size_t> ends_in;
    for (const Vertex v : {ends.first, ends.second}) {
      for (const CommunityId id : engine.communities_of(v)) ++ends_in[id];
    }
    for (const auto& [id, count] : ends_in) weights[id][2 - count] += weight;
  }
  for (const ChangedCommunity& community : engine.all_communities()) {
    const Profile& profile = community.profile;
    ASSERT_NEAR(profile.inner_weight, weights[profile.id][0], 1e-6);
    ASSERT_NEAR(profile.outer_weight, weights[profile.id][1], 1e-6);
  }
}

// Follows the moves and events, and checks that they tell the whole story.
class Ledger {
 public:
  void take(const Step& step, const SlotEngine& engine) {
    for (const Membership& move : step.changes.moves) homes_.erase(move.vertex);
    for (const Membership& move : step.changes.moves) {
      if (move.community != kNoCommunity) homes_[move.vertex].insert(move.community);
    }
    std::map<Vertex, std::set<CommunityId>> actual;
    std::map<CommunityId, std::size_t> sizes;
    for (const Membership& member : engine.membership()) {
      actual[member.vertex].insert(member.community);
      ++sizes[member.community];
    }
    ASSERT_EQ(homes_, actual);
    ASSERT_EQ(step.communities, sizes.size());
    for (const Event& event : step.changes.events) take(event, sizes);
    ASSERT_EQ(living_.size(), sizes.size());
    for (const auto& [id, size] : sizes) ASSERT_TRUE(living_.contains(id));
  }

 private:
  void take(const Event& event, const std::map<CommunityId, std::size_t>& sizes) {
    if (event.kind == EventKind::kBirth || event.kind == EventKind::kSplit) {
      EXPECT_TRUE(ever_.insert(event.community).second) << "an id was used again";
      living_.insert(event.community);
    }
    if (event.kind == EventKind::kMerge) living_.erase(event.other);
    if (event.kind == EventKind::kDeath) {
      living_.erase(event.community);
    } else {
      EXPECT_EQ(event.size, sizes.at(event.community));
    }
  }

  std::map<Vertex, std::set<CommunityId>> homes_;
  std::set<CommunityId> living_;
  std::set<CommunityId> ever_;
};

class EveryAlgorithm : public ::testing::TestWithParam<std::string> {
 protected:
  static bool overlaps() { return GetParam() == "dcdem" || GetParam() == "ocdedc"; }
};

TEST_P(EveryAlgorithm, ReportsWhatARecomputationGives) {
  for (const int threads : kThreadCounts) {
    Random random(static_cast<std::uint64_t>(threads) + 20);
    Model model = Model::planted(random, 150, 450, 10);
    SlotEngine engine(eager(threads), {GetParam()});
    Ledger ledger;
    ledger.take(engine.start(model.graph(eager(threads))), engine);
    const int steps = threads > 2 ? 3 : 30;
    for (int done = 0; done < steps; ++done) {
      const Step step = engine.update(model.change_at_random(
          random, done % 10 == 9 ? 300 : 1 + random.below(15), 180, 10, done > steps / 2));
      ASSERT_EQ(Model::of(engine.graph()).edges, model.edges);
      ASSERT_EQ(step.vertices, model.vertices().size());
      ASSERT_EQ(communities_from(engine).size(), step.vertices);
      ASSERT_NO_FATAL_FAILURE(ledger.take(step, engine));
      ASSERT_NO_FATAL_FAILURE(expect_weights(engine, model));
      ASSERT_TRUE(overlaps() || std::abs(step.modularity - model.modularity(communities_from(engine))) < 1e-9)
          << "step " << done;
    }
  }
}

TEST_P(EveryAlgorithm, IsDeterministicAtAnyThreadCount) {
  std::vector<std::vector<Membership>> moves;
  for (const int threads : {1, 2, 5}) {
    Random random(30);
    Model model = Model::planted(random, 200, 800, 20, true);
    SlotEngine engine(eager(threads), {GetParam(), 5, true});
    engine.start(model.graph(eager(threads)));
    moves.emplace_back();
    for (int done = 0; done < 5; ++done) {
      const Step step = engine.update(model.change_at_random(random, 40, 240, 20, true));
      moves.back().insert(moves.back().end(), step.changes.moves.begin(), step.changes.moves.end());
    }
    for (const Membership& member : engine.membership()) moves.back().push_back(member);
    EXPECT_EQ(moves.back(), moves.front());
  }
}

TEST_P(EveryAlgorithm, GoesFromNothingToOneEdgeAndBack) {
  SlotEngine engine(eager(16), {GetParam()});
  EXPECT_EQ(engine.start(Graph()).communities, 0U);
  for (int round = 0; round < 2; ++round) {
    const Step one = engine.update(Batch{{Op::kAddWeight, 3, 1}});
    EXPECT_EQ(one.communities, 1U);
    EXPECT_EQ(one.modularity, 0);
    const Step idle = engine.update({});
    EXPECT_TRUE(idle.changes.moves.empty() && idle.changes.events.empty());
    const Step none = engine.update(Batch{{Op::kRemoveVertex, 3}});
    EXPECT_EQ(none.changes.moves, (Array<Membership>{{1, kNoCommunity}, {3, kNoCommunity}}));
    EXPECT_EQ(none.communities, 0U);
  }
}

std::vector<std::string> every_name() {
  std::vector<std::string> names;
  for (const AlgorithmEntry& entry : algorithm_table()) names.emplace_back(entry.name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(SlotEngine, EveryAlgorithm, ::testing::ValuesIn(every_name()), [](const auto& test) {
  std::string name = test.param;
  std::ranges::replace(name, '-', '_');
  return name;
});

}  // namespace
}  // namespace shoal::testing
