#include "core/tracking/lineage.hpp"

#include <gtest/gtest.h>

#include "core/tracking/anomaly.hpp"

namespace shoal::testing {
namespace {

using enum EventKind;

struct Outcome {
  std::vector<CommunityId> ids;
  Array<Event> events;
};

// The communities before have the ids 0, 1, ..., and new ones start at 10.
Outcome trace(const std::vector<std::uint32_t>& sizes_before, const std::vector<std::uint32_t>& sizes_after,
              const std::vector<Overlap>& overlaps) {
  Array<Community> before;
  Array<Community> after;
  for (const std::uint32_t size : sizes_before) before.push_back({before.size(), size, size});
  for (const std::uint32_t size : sizes_after) after.push_back({.size = size});
  CommunityId next_id = 10;
  Outcome outcome{{}, trace_lineage(Executor(), before, after, overlaps, next_id)};
  for (const Community& community : after) outcome.ids.push_back(community.id);
  return outcome;
}

TEST(Lineage, KeepsIdsWhenRanksChange) {
  const Outcome outcome = trace({100, 20}, {90, 50}, {{0, 1, 50}, {1, 0, 20}});
  EXPECT_EQ(outcome.ids, (std::vector<CommunityId>{1, 0}));
  EXPECT_EQ(outcome.events, (Array<Event>{{kGrow, 1, kNoCommunity, 90}, {kShrink, 0, kNoCommunity, 50}}));
}

TEST(Lineage, GivesTheIdToTheLargestOverlap) {
  EXPECT_EQ(trace({30, 70}, {100}, {{0, 0, 30}, {1, 0, 70}}).events, (Array<Event>{{kMerge, 1, 0, 100}}));
  const Outcome split = trace({100}, {40, 60}, {{0, 0, 40}, {0, 1, 60}});
  EXPECT_EQ(split.ids, (std::vector<CommunityId>{10, 0}));
  EXPECT_EQ(split.events, (Array<Event>{{kSplit, 10, 0, 40}}));
}

TEST(Lineage, DoesNotLeaveAnIdWithAStraggler) {
  const Outcome outcome = trace({100, 200}, {299, 1}, {{0, 0, 99}, {0, 1, 1}, {1, 0, 200}});
  EXPECT_EQ(outcome.events, (Array<Event>{{kMerge, 1, 0, 299}, {kSplit, 10, 0, 1}}));
}

TEST(Lineage, CallsScatteringADeathAndGatheringABirth) {
  const Outcome outcome = trace(
      {100, 100, 100, 9}, {100, 100, 100, 9},
      {{0, 0, 97}, {1, 1, 97}, {2, 2, 97}, {3, 0, 3}, {3, 1, 3}, {3, 2, 3}, {0, 3, 3}, {1, 3, 3}, {2, 3, 3}});
  EXPECT_EQ(outcome.events, (Array<Event>{{kBirth, 10, kNoCommunity, 9}, {kDeath, 3, kNoCommunity, 9}}));
}

TEST(Lineage, PassesOverSmallChangesOfSize) {
  EXPECT_TRUE(trace({100, 3}, {119, 5}, {{0, 0, 100}, {1, 1, 3}}).events.empty());
}

TEST(Lineage, NeverCallsItGrowthWhenASplitLeavesFewer) {
  // 49 split off, and 19 newcomers join the rest: 70 are more than the 51 that the split explains.
  EXPECT_EQ(trace({100}, {70, 49}, {{0, 0, 51}, {0, 1, 49}}).events, (Array<Event>{{kSplit, 10, 0, 49}}));
}

TEST(AnomalyWatch, FlagsAJumpOverTheRecentMedian) {
  AnomalyWatch watch;
  for (const std::size_t changed : {500U, 30U, 0U, 40U, 35U, 60U}) EXPECT_FALSE(watch.observe(changed, 1000));
  EXPECT_TRUE(watch.observe(200, 1000));
  EXPECT_FALSE(watch.observe(40, 1000));
}

}  // namespace
}  // namespace shoal::testing
