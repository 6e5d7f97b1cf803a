// Objectives, limits on size and fixed vertices, under long random sequences of batches.
#include <gtest/gtest.h>

#include "run/ids/named_engine.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/files.hpp"
#include "tests/support/objective_oracle.hpp"

namespace shoal::testing {
namespace {

// Every seventh of the first vertices, with labels that cut across the planted blocks. Label 0 has id 500.
constexpr Vertex kFixedBelow = 140;
constexpr Label kFixedLabels = 5;
bool is_fixed_in_test(Vertex v) { return v % 7 == 0 && v < kFixedBelow; }
CommunityId fixed_id_of(Vertex v) { return 500 + v / 7 % kFixedLabels; }

class Sequence {
 public:
  Sequence(const MethodOptions& options, int threads, std::uint64_t seed)
      : options_(options), random_(seed), engine_(eager(threads), options, {}, true) {
    Assignments fixed{.count = kFixedLabels, .ids = {500, 501, 502, 503, 504}};
    for (Vertex v = 0; v < kFixedBelow; v += 7) {
      fixed.vertices.push_back(v);
      fixed.labels.push_back(v / 7 % kFixedLabels);
    }
    if (options.fixes_vertices) engine_.set_fixed(fixed);
  }

  Step take_step(std::size_t size, bool weighted) {
    Array<InputRow> rows;
    for (const SlotEdit& change : model_.change_at_random(random_, size, 300, 10, weighted)) {
      const auto [u, v] =
          is_vertex_op(change.op) ? std::pair(change.u, change.u) : pointed(change.u, change.v);
      rows.push_back(make_row(change.op, u, v, change.weight));
    }
    return engine_.update(rows).step;
  }

  Communities communities() const {
    Communities found;
    for (const auto& [v, id] : engine_.by_slot().membership())
      found[static_cast<Vertex>(engine_.vertices().name_of(v))] = id;
    return found;
  }

  void expect_sound(const Step& step) const {
    const Communities found = communities();
    ASSERT_EQ(found.size(), model_.vertices().size());
    ASSERT_NEAR(step.quality, quality_by_formula(model_, found, options_), 1e-8);
    ASSERT_NEAR(step.modularity, model_.modularity(found, options_.modularity_resolution()), 1e-9);
    Model linked = model_;
    std::map<CommunityId, Vertex> first_fixed;
    std::map<CommunityId, double> sizes;
    std::map<CommunityId, double> seats;
    for (const auto& [v, id] : found) {
      ++sizes[id];
      if (!options_.fixes_vertices || !is_fixed_in_test(v)) {
        ++seats[id];
        continue;
      }
      ASSERT_EQ(id, fixed_id_of(v));
      const auto [first, is_new] = first_fixed.try_emplace(id, v);
      seats[id] += is_new ? kFixedBelow / 7.0 / kFixedLabels : 0;
      linked.apply({Op::kAddWeight, first->second, v});
    }
    ASSERT_TRUE(linked.are_connected(found));
    const double most = options_.max_size.value_or(1e9);
    for (const auto& [id, taken] : seats) ASSERT_LE(taken, most);
    for (const auto& [ends, weight] : model_.edges) {
      const CommunityId a = found.at(ends.first);
      const CommunityId b = found.at(ends.second);
      if (a == b || (first_fixed.contains(a) && first_fixed.contains(b)) || seats[a] + seats[b] > most)
        continue;
      ASSERT_GE(std::min(sizes[a], sizes[b]), options_.min_size.value_or(1));
    }
  }

 private:
  MethodOptions options_;
  Random random_;
  Model model_;
  NamedEngine engine_;
};

MethodOptions constrained(MethodOptions options, std::uint64_t kinds) {
  if ((kinds & 1) != 0) options.max_size = 9;
  if ((kinds & 2) != 0) options.min_size = 4;
  options.fixes_vertices = (kinds & 4) != 0;
  return options;
}

TEST(Constraints, HoldAtEveryStep) {
  std::uint64_t seed = 0;
  for (const MethodOptions& objective : every_objective()) {
    for (std::uint64_t kinds = 0; kinds < 8; ++kinds) {
      MethodOptions options = constrained(objective, kinds);
      options.deterministic = ++seed % 3 == 0;
      options.algorithm = seed % 11 == 0 ? "leiden" : "shoal";
      Sequence sequence(options, 1 + static_cast<int>(seed % 5 % 3), seed);
      const int steps = kIsInstrumented ? 6 : 60;
      for (int done = 0; done < steps; ++done) {
        const std::size_t size =
            done % 25 == 0 ? 900
                           : 1 + mix(seed, static_cast<std::uint64_t>(done)) % (done % 4 == 0 ? 150 : 10);
        ASSERT_NO_FATAL_FAILURE(sequence.expect_sound(sequence.take_step(size, 2 * done > steps)))
            << "seed " << seed << ", step " << done;
      }
    }
  }
}

TEST(Constraints, LeaveARunDeterministic) {
  for (const MethodOptions& objective : every_objective()) {
    MethodOptions options = constrained(objective, 7);
    options.deterministic = true;
    Sequence alone(options, 1, 5);
    Sequence team(options, 3, 5);
    for (const std::size_t size : {900U, 10U, 200U, 10U}) {
      ASSERT_EQ(alone.take_step(size, true).quality, team.take_step(size, true).quality);
      ASSERT_EQ(alone.communities(), team.communities());
    }
  }
}

TEST(Tracker, KeepsGivenIdsAndFixedVerticesThroughASave) {
  Tracker tracker({.parameters = {{"circles", "true"}},
                   .initial = {{1, 40}, {2, 40}, {3, 41}},
                   .keep_initial = true,
                   .fixed = {{9, 7}}});
  const StepResult first =
      tracker.update(std::array{Edit::add_edge(1, 3), Edit::add_edge(2, 3), Edit::add_edge(4, 3)});
  EXPECT_EQ(first.moves, (std::vector<Assignment>{{1, 40}, {2, 40}, {3, 41}, {4, 42}}));
  const Scratch scratch;
  tracker.save(scratch / "saved");
  Tracker loaded = Tracker::load(scratch / "saved");
  loaded.update(std::array{Edit::add_edge(8, 9)});
  EXPECT_EQ(loaded.communities_of(8), std::vector<CommunityId>{7});
  EXPECT_THROW(Tracker({.algorithm = "dynamo", .fixed = {{9, 7}}}), OptionError);
}

}  // namespace
}  // namespace shoal::testing
