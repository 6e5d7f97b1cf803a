#include <gtest/gtest.h>

#include <random>

#include "shoal/shoal.hpp"
#include "tests/support/files.hpp"

namespace shoal::testing {
namespace {

// Twelve circles of eight. From day 24, 3 is in the circle of 40, 20 has the number 1000, 30 has gone, the
// circles of 48 and 56 are one, and those of 80 and 88, which were one, are two.
std::vector<TimedRow> village_day(std::mt19937& random, int day, Time start) {
  const bool has_changed = day >= 24;
  const auto circle = [&](VertexId v) {
    if (!has_changed) return std::min<VertexId>(v / 8, 10);
    return v == 3 ? 5U : v / 8 == 7 ? 6U : v / 8;
  };
  const auto number = [&](VertexId v) { return has_changed && v == 20 ? 1000 : v; };
  std::vector<TimedRow> rows;
  for (VertexId u = 0; u < 96; ++u) {
    for (VertexId v = 0; v < u; ++v) {
      if (random() % 1000 < (circle(u) == circle(v) ? 250U : 1U) && !(has_changed && (u == 30 || v == 30)))
        rows.push_back({number(u), number(v), start});
    }
  }
  return rows;
}

std::vector<std::string> changes_in_village(int threads, const std::filesystem::path& saved_at = {}) {
  Tracker tracker({.threads = threads,
                   .deterministic = true,
                   .parameters = {{"circles", "true"}, {"confirm", "true"}, {"window", "30d"}}});
  std::mt19937 random(5);  // NOLINT(bugprone-random-generator-seed): the same village each time
  std::vector<std::string> told;
  const auto text_of = [](const std::optional<VertexId>& id) { return id ? " " + std::to_string(*id) : ""; };
  for (int day = 0; day < 38; ++day) {
    const Time start = Time(std::chrono::days(20000 + day));
    tracker.advance(village_day(random, day, start), start + std::chrono::days(1));
    for (const ConfirmedChange& change : tracker.confirmed()) {
      told.push_back(std::string(name_of(change.kind)) + text_of(change.vertex) + text_of(change.old_number));
      EXPECT_LE(abs(change.since - Time(std::chrono::days(20024))), std::chrono::days(3)) << change.evidence;
    }
    if (saved_at.empty() || day % 5 != 0) continue;
    tracker.save(saved_at);
    tracker = Tracker::load(saved_at);
  }
  return told;
}

TEST(ConfirmingTracker, TellsEachChangeOnceWhateverTheThreadsAndAcrossSaves) {
  std::vector<std::string> told = changes_in_village(1);
  const Scratch folder;
  EXPECT_EQ(changes_in_village(3, folder / "village.shoal"), told);
  std::ranges::sort(told);
  EXPECT_EQ(told, (std::vector<std::string>{"merge", "move 3", "renumbered 1000 20", "silent 20", "silent 30",
                                            "split"}));
}

TEST(ConfirmingTracker, NeedsTimes) {
  Tracker tracker({.parameters = {{"confirm", "true"}}});
  EXPECT_THROW(tracker.update(std::vector<Edit>{}), OptionError);
}

}  // namespace
}  // namespace shoal::testing
