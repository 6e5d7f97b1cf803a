#include <gtest/gtest.h>
#include <omp.h>
#include <sched.h>

#include <future>

#include "run/ids/named_engine.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/files.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

// Rings of ten, with ids at the very top of the range.
std::vector<Edit> rings(VertexId first, VertexId count) {
  std::vector<Edit> edits;
  for (VertexId v = 10 * first; v < 10 * (first + count); ++v)
    edits.push_back(Edit::add_edge(~v, ~(v / 10 * 10 + (v + 1) % 10)));
  return edits;
}

TEST(Tracker, HasEachVertexsProfileAndExposure) {
  Tracker tracker;
  // Two triangles, joined by 3 and 4.
  tracker.update(std::array{Edit::add_edge(1, 2, 4), Edit::add_edge(1, 3, 3), Edit::add_edge(2, 3, 2),
                            Edit::add_edge(4, 5, 3), Edit::add_edge(4, 6, 3), Edit::add_edge(5, 6, 3)});
  tracker.update(std::array{Edit::add_edge(3, 4, 3)});
  const VertexProfile profile = tracker.profile(3).value_or(VertexProfile{});
  EXPECT_EQ(std::tuple(profile.size, profile.contacts, profile.rank), std::tuple(3U, 3U, 3U));
  EXPECT_EQ(std::pair(profile.weight, profile.inner_share), std::pair(8.0, 0.625));
  EXPECT_EQ(profile.role, MemberRole::kMember);
  EXPECT_EQ(profile.second_community, tracker.communities_of(4)[0]);
  EXPECT_EQ(std::pair(profile.joined, profile.last_seen), std::pair(StepOrTime(0U), StepOrTime(1U)));
  EXPECT_DOUBLE_EQ(profile.strength, 5.0 / (8 + 3) * 2 / 3);
  EXPECT_EQ(tracker.profile(1).value_or(VertexProfile{}).role, MemberRole::kCentre);
  EXPECT_FALSE(tracker.profile(7));

  const Nearness nearness = tracker.near(std::array<VertexId, 2>{1, 7}, 1);
  ASSERT_EQ(nearness.ranking.size(), 1U);
  EXPECT_EQ(nearness.ranking[0].vertex, 2U);
  EXPECT_DOUBLE_EQ(nearness.ranking[0].exposure, 4.0 / 6 + 2.0 / 6 * 0.5 * 3 / 8);
  EXPECT_EQ(nearness.unknown, std::vector<VertexId>{7});
  EXPECT_THROW(tracker.silent(), OptionError);
}

TEST(Tracker, SurvivesABadBatchAndASaveAndLoad) {
  Tracker tracker({.parameters = {{"resolution", "0.5"}}});
  EXPECT_EQ(tracker.update(rings(0, 30)).communities, 30U);
  EXPECT_THROW(tracker.update(std::array{Edit::add_edge(1, 2), Edit::remove_edge(3, 4)}), BatchError);
  EXPECT_TRUE(tracker.communities_of(1).empty());

  const Scratch scratch;
  tracker.save(scratch / "saved");
  Tracker loaded = Tracker::load(scratch / "saved");
  const StepResult step = loaded.update(rings(30, 1));
  EXPECT_EQ(step.step, 1U);
  EXPECT_EQ(step.events, (std::vector<Event>{{EventKind::kBirth, 30, kNoCommunity, 10}}));
  EXPECT_EQ(step.modularity, tracker.update(rings(30, 1)).modularity);
  EXPECT_EQ(loaded.membership(), tracker.membership());
  EXPECT_EQ(loaded.communities_of(~VertexId{305}), std::vector<CommunityId>{30});
}

TEST(Tracker, TellsWhatIsStaleAndWhereAMoverWas) {
  Tracker tracker({.parameters = {{"nested", "true"}, {"leaf-size", "9"}}});
  const StepResult first = tracker.update(rings(0, 30));
  const std::vector<TreeNode> tree = tracker.tree();
  EXPECT_EQ(first.dirty.size(), tree.size());
  EXPECT_EQ(first.previous, std::vector(300, kNoCommunity));
  const CommunityId leaf = tracker.communities_of(~VertexId{0}).at(0);
  const TreeNode node = *std::ranges::find(tree, leaf, &TreeNode::community);
  EXPECT_EQ(node.level, 1U);
  EXPECT_EQ(tracker.members(leaf).size(), node.size);
  EXPECT_EQ(tracker.members(node.parent).size(), 10U);

  std::vector<Edit> edits;
  for (const VertexId v : tracker.members(node.parent)) edits.push_back(Edit::remove_vertex(v));
  const StepResult step = tracker.update(edits);
  EXPECT_TRUE(step.dirty.empty());
  EXPECT_EQ(step.ended.size(), tree.size() - tracker.tree().size());
  EXPECT_EQ(std::ranges::count(step.previous, leaf), node.size);
  EXPECT_TRUE(tracker.members(leaf).empty());
}

TEST(Tracker, TellsTheSizeOfTheOtherInAMerge) {
  Tracker tracker;
  tracker.update(rings(0, 30));
  const std::vector<CommunityId> ids{tracker.communities_of(~VertexId{0}).at(0),
                                     tracker.communities_of(~VertexId{10}).at(0)};
  std::vector<Edit> rungs(10);
  for (VertexId v = 0; v < 10; ++v) rungs[v] = Edit::add_edge(~v, ~(v + 10));
  const StepResult step = tracker.update(rungs);
  const auto [kept, ended] = std::ranges::minmax(ids);
  EXPECT_EQ(step.events, (std::vector<Event>{{EventKind::kMerge, kept, ended, 20}}));
  EXPECT_EQ(step.other_sizes, std::vector<std::uint64_t>{10});
  EXPECT_EQ(step.dirty, std::vector{kept});
  EXPECT_EQ(step.ended, std::vector{ended});
  EXPECT_EQ(tracker.members(kept).size(), 20U);
}

TEST(Tracker, LoadsWhatTheFirstReleaseSaved) {
  Tracker tracker = Tracker::load(SHOAL_TEST_DATA "/state-v1/tracker-numbers/state.shoal");
  const std::vector<Assignment> saved = tracker.membership();
  const StepResult step = tracker.update(std::array{Edit::add_edge(1000, saved.at(0).vertex)});
  EXPECT_EQ(step.step, 3U);
  EXPECT_EQ(step.vertices, saved.size() + 1);
  EXPECT_EQ(step.moves, (std::vector<Assignment>{{1000, saved[0].community}}));
}

TEST(Tracker, LetsTimedRowsLeaveItsWindow) {
  const auto hour = [](int number) { return Time(std::chrono::hours(number)); };
  Tracker tracker({.parameters = {{"window", "2h"}}});
  EXPECT_EQ(tracker.advance(std::array{TimedRow{3, 4, hour(1)}, TimedRow{1, 2, hour(0)}}, hour(2)).edges, 2U);
  EXPECT_THROW(tracker.advance(std::array{TimedRow{5, 6, hour(3)}}, hour(3)), BatchError);
  EXPECT_THROW(tracker.update({}), OptionError);

  const Scratch scratch;
  tracker.save(scratch / "saved");
  tracker = Tracker::load(scratch / "saved");
  EXPECT_THROW(tracker.advance({}, hour(1)), BatchError);
  EXPECT_EQ(tracker.advance({}, hour(3)).moves,
            (std::vector<Assignment>{{1, kNoCommunity}, {2, kNoCommunity}}));
}

TEST(Tracker, RefusesBadOptions) {
  EXPECT_THROW(Tracker({.algorithm = "nonesuch"}), OptionError);
  EXPECT_THROW(Tracker({.parameters = {{"every", "1d"}}}), OptionError);
  EXPECT_THROW(Tracker({.threads = -1}), OptionError);
}

TEST(Tracker, WorksBesideAnotherAndLeavesTheHostAlone) {
  const auto follow = [] {
    cpu_set_t before;
    cpu_set_t after;
    sched_getaffinity(0, sizeof(before), &before);
    omp_set_num_threads(7);
    Tracker tracker({.threads = 3, .deterministic = true});
    for (VertexId first = 0; first < 3000; first += 1000) tracker.update(rings(first, 1000));
    sched_getaffinity(0, sizeof(after), &after);
    EXPECT_TRUE(CPU_EQUAL(&before, &after));
    EXPECT_EQ(omp_get_max_threads(), 7);
    return tracker.membership();
  };
  auto one = std::async(std::launch::async, follow);
  auto other = std::async(std::launch::async, follow);
  EXPECT_EQ(one.get(), other.get());
}

TEST(NamedEngine, ForgetsTheTextsOfIdsThatHaveLeft) {
  NamedEngine engine(eager(2), {}, {}, true);
  const auto id = [&](int number) { return engine.names().code("person " + std::to_string(number)); };
  for (int step = 0; step < 1000; ++step) {
    Array<InputRow> rows{make_row(Op::kAddWeight, id(step), id(step + 1), 1)};
    if (step >= 10) rows.push_back(make_row(Op::kRemoveEdge, id(step - 10), id(step - 9), 1));
    ASSERT_EQ(engine.update(rows).step.edges, std::min(step + 1, 10));
  }
  EXPECT_LT(engine.names().stored_count(), 100U);
  EXPECT_EQ(engine.names().text(engine.vertices().name_of(engine.vertices().find(id(995)))), "person 995");
}

}  // namespace
}  // namespace shoal::testing
