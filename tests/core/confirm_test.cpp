#include <gtest/gtest.h>

#include <cmath>

#include "core/confirm/confirmer.hpp"
#include "core/confirm/evidence.hpp"
#include "core/graph/direction.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

using confirm::TieEdit;
using confirm::TieHistory;
using confirm::TieWeights;

// Every pair's days as dates, with nothing ever shifted or packed.
class Diary {
 public:
  void note(Vertex from, Vertex to, int date) {
    Entry& entry = entries_[std::minmax(from, to)];
    entry.dates.insert(date);
    entry.ways.emplace(from, to);
    entry.has_ended = false;
  }

  void end(Vertex u, Vertex v) {
    if (const auto entry = entries_.find(std::minmax(u, v)); entry != entries_.end())
      entry->second.has_ended = true;
  }

  void forget_until(int date) {
    std::erase_if(entries_, [&](const auto& entry) { return *entry.second.dates.rbegin() <= date; });
  }

  std::map<std::pair<Vertex, Vertex>, double> edges(int today, int window, double half_life,
                                                    bool is_directed) const {
    std::map<std::pair<Vertex, Vertex>, double> all;
    for (const auto& [pair, entry] : entries_) {
      double days = 0;
      for (const int date : entry.dates) {
        if (today - date < window) days += half_life > 0 ? std::pow(0.5, (today - date) / half_life) : 1;
      }
      const double weight = std::round(TieWeights::kUnit * std::sqrt(days));
      if (weight == 0 || entry.has_ended) continue;
      if (!is_directed) all[pair] = weight;
      for (const auto& [from, to] : entry.ways) {
        if (is_directed) all[std::minmax(sending_end(from), receiving_end(to))] = weight;
      }
    }
    return all;
  }

 private:
  struct Entry {
    std::set<int> dates;
    std::set<std::pair<Vertex, Vertex>> ways;
    bool has_ended = false;
  };

  std::map<std::pair<Vertex, Vertex>, Entry> entries_;
};

TEST(TieHistory, MakesTheGraphThatADiaryGives) {
  constexpr Vertex kPeople = 600;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const bool is_directed = seed % 2 == 1;
    const TieWeights::Rule rule{.half_life = seed < 2 ? 0 : 5.0};
    const int window = seed < 2 ? 14 : confirm::kDaysKept;
    const Executor executor = eager(kThreadCounts[seed % 3]);
    Random random(seed);
    TieHistory history(rule, is_directed);
    Diary diary;
    Model followed;
    for (int step = 0, today = 0; step < (kIsInstrumented ? 15 : 50); ++step) {
      const int passed = step % 9 == 8 ? 25 : static_cast<int>(random.below(3));
      diary.forget_until((today += passed) - confirm::kDaysKept);
      std::vector<TieEdit> edits;
      for (int i = 0; i < 150; ++i) {
        const auto u = static_cast<Vertex>(random.below(kPeople / 10) * 10);
        const auto v = static_cast<Vertex>((u + 10 * random.below(4)) % kPeople);
        const auto age = static_cast<int>(random.below(2));
        const auto [from, to] = random.below(3) == 0 ? std::pair(v, u) : std::pair(u, v);
        edits.push_back({from, to, i < 140 ? confirm::Days{1} << age | confirm::kSent : confirm::kEnded});
        i < 140 ? diary.note(from, to, today - age) : diary.end(from, to);
      }
      for (const WeightEdit& change : history.advance(executor, passed, window, edits, kPeople).changes) {
        const std::pair edge(change.smaller, change.larger);
        if ((followed.edges[edge] += change.weight) == 0) followed.edges.erase(edge);
      }
      ASSERT_EQ(followed.edges, diary.edges(today, window, rule.half_life, is_directed))
          << seed << ", step " << step;

      TieHistory resumed(rule, is_directed);
      resumed.resume(executor, history.facts(executor));
      ASSERT_EQ(Model::of(resumed.graph(executor, kPeople * (is_directed ? 2 : 1))).edges, followed.edges);
      if (step % 2 == 0) history = std::move(resumed);
    }
  }
}

TEST(TieHistory, RefusesFactsInWhichATieHasOnlyOneEnd) {
  TieHistory history({}, false);
  history.advance(Executor(), 0, 30, std::array{TieEdit{0, 1, 1 | confirm::kSent}}, 3);
  confirm::TieFacts facts = history.facts(Executor());
  // The first row's only tie now leads to 2.
  ++facts.blocks[0][257 * sizeof(std::uint32_t)];
  EXPECT_THROW(TieHistory({}, false).resume(Executor(), std::move(facts)), Archive::Unsound);
}

// SciPy's power_divergence([2, 18], [10, 10], lambda_="log-likelihood") gives G = 14.7226, which is twice
// this.
TEST(Evidence, ARiseInRateIsHalfOfTheGStatistic) {
  EXPECT_NEAR(confirm::rise_in_rate(2, 18, 0.5), 7.3613, 1e-4);
  EXPECT_NEAR(confirm::rise_in_rate(18, 2, 0.5), -7.3613, 1e-4);
  EXPECT_NEAR(confirm::rise_in_rate(30, 10, 0.25), 0, 1e-12);
}

TEST(Evidence, NoSingleTieProvesMuch) {
  const confirm::MissedStretch half(0.5, 0.1);
  EXPECT_NEAR(half.of_tie(2), -std::log(0.9 * 0.25 + 0.1), 1e-12);
  EXPECT_NEAR(half.of_tie(60), -std::log(0.1), 0.02);
}

}  // namespace
}  // namespace shoal::testing
