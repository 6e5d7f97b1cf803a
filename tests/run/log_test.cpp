#include <fmt/format.h>
#include <gtest/gtest.h>

#include "run/run.hpp"
#include "tests/support/files.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

struct LogRow {
  Vertex u;
  Vertex v;
  int time;
  double weight;
};

// Weights differ by many orders of magnitude, and there is a lull in which every edge expires.
std::vector<LogRow> random_log(bool fractional) {
  Random random(60);
  std::vector<LogRow> rows;
  for (int i = 0; i < 1500; ++i) {
    const auto time = static_cast<int>(random.below(900));
    const double weight =
        fractional ? std::pow(10, 18 * random.real() - 9) : static_cast<double>(1 + random.below(3));
    rows.push_back({static_cast<Vertex>(random.below(12)), static_cast<Vertex>(random.below(12)),
                    time < 600 ? time : time + 5000, weight});
  }
  return rows;
}

RunOptions options_for(const std::vector<LogRow>& rows, const NamedValues& flags) {
  std::string text;
  for (const LogRow& row : rows) text += fmt::format("{} {} {} {}\n", row.u, row.v, row.time, row.weight);
  RunOptions options{.inputs = {text_input(text)}, .read = {.columns = "source,target,time,weight"}};
  set_options(options, flags);
  return options;
}

// After each step of ten seconds, each edge's share of the weight is what `worth` makes of the rows.
template <class Worth>
void expect_weights(const std::vector<LogRow>& rows, NamedValues flags, double tolerance,
                    const Worth& worth) {
  flags.emplace_back("--every", "10");
  shoal::Run run(eager(2), options_for(rows, flags));
  run.open();
  int end = 0;
  while (run.look() != Outlook::kDone) {
    run.advance();
    end += 10;
    Model expected;
    for (const LogRow& row : rows)
      expected.apply({Op::kAddWeight, row.u, row.v, row.time < end ? worth(row, end - row.time) : 0});
    const Graph& graph = run.engine().by_slot().graph();
    ASSERT_EQ(graph.edge_count(), expected.edges.size()) << "at " << end;
    std::optional<double> unit;
    for (const auto& [ends, weight] : expected.edges) {
      const double ratio =
          graph.weight(run.engine().vertices().find(ends.first), run.engine().vertices().find(ends.second)) /
          weight;
      unit = unit.value_or(ratio);
      ASSERT_NEAR(ratio / *unit, 1, tolerance) << "at " << end;
    }
  }
  EXPECT_EQ(end, 5900);
}

TEST(Window, HoldsExactlyItsRows) {
  for (const bool fractional : {false, true}) {
    // The second keeps its rows one by one, since their order matters to it.
    for (const std::string algorithm : {"shoal", "gremod"}) {
      expect_weights(random_log(fractional), {{"--window", "35"}, {"--algorithm", algorithm}},
                     fractional ? 1e-4 : 0,
                     [](const LogRow& row, int age) { return age <= 35 ? row.weight : 0; });
    }
  }
}

TEST(HalfLife, DecaysEachRowFromItsOwnTime) {
  expect_weights(
      random_log(false), {{"--half-life", "4"}, {"--window", "30"}}, 1e-9,
      [](const LogRow& row, int age) { return age <= 30 ? row.weight * std::exp2(-age / 4.0) : 0; });
}

TEST(HalfLife, DropsAnEdgeAfterTenOfThem) {
  shoal::Run run(Executor(), options_for({{1, 2, 0, 1}, {3, 4, 0, 1}, {3, 4, 5, 1}, {5, 6, 20, 1}},
                                         {{"--every", "1"}, {"--half-life", "1"}}));
  run.open();
  std::string edges;
  while (run.look() != Outlook::kDone) edges += std::to_string(run.advance().step.edges);
  EXPECT_EQ(edges, "222222222211111000001");
}

TEST(Window, KeepsSlotsFlatAsPeopleComeAndGo) {
  std::vector<LogRow> rows;
  rows.reserve(5000);
  for (Vertex i = 0; i < 5000; ++i) rows.push_back({i, i + 1, static_cast<int>(i), 1});
  shoal::Run run(Executor(), options_for(rows, {{"--every", "10"}, {"--window", "200"}}));
  run.open();
  while (run.look() != Outlook::kDone) run.advance();
  EXPECT_LE(run.engine().vertices().slots(), 211U);
}

TEST(RowSteps, DoNotDependOnTheOrderOfTheFile) {
  std::vector<LogRow> rows = random_log(true);
  std::vector<std::vector<double>> modularities;
  Random random(61);
  for (int round = 0; round < 2; ++round) {
    random.shuffle(rows);
    shoal::Run run(
        Executor(2, {.grain_divisor = 1024}),
        options_for(rows, {{"--every", "70rows"}, {"--window", "140rows"}, {"--deterministic", "true"}}));
    run.open();
    modularities.emplace_back();
    while (run.look() != Outlook::kDone) modularities.back().push_back(run.advance().step.modularity);
  }
  EXPECT_EQ(modularities[0].size(), 22U);
  EXPECT_EQ(modularities[0], modularities[1]);
}

TEST(Timeline, TakesAFarOffTimeForAMistake) {
  shoal::Run run(Executor(), options_for({{1, 2, 1'400'000'000, 1}, {1, 2, 0, 1}, {1, 2, 1'400'000'001, 1}},
                                         {{"--every", "1d"}}));
  EXPECT_TRUE(error_from([&] { run.open(); }).starts_with("input:2:"));
}

}  // namespace
}  // namespace shoal::testing
