#include "run/feeds/gaps.hpp"

namespace shoal {
namespace {

constexpr double kWeek = 7 * kDay;

}  // namespace

// A firm that closes for two weeks has many rows on the day after. A short log says little about what is
// usual.
bool GapFinder::Gap::cuts_off_strays(const Period& every) const {
  const std::size_t few =
      std::max({std::size_t{3}, std::min<std::size_t>(near_rows / 10, 100), near_rows / 1000});
  const double least = far_rows <= 3 && near_rows >= 100 ? kWeek : 4.5 * kWeek;
  const double spacing = static_cast<double>(near_span) / static_cast<double>(near_rows + 1);
  return far_rows <= few && 2 * far_rows <= near_rows &&
         static_cast<double>(length) > std::max({least, 3 * every.typical_micros(), 50 * spacing});
}

GapFinder::GapFinder(double longest) : longest_(std::min(longest, kWeek)) {}

std::vector<GapFinder::Island> GapFinder::islands_among(std::span<const InputRow> rows,
                                                        std::size_t file) const {
  std::vector<Island> islands;
  for (std::size_t begin = 0, end = 1; begin < rows.size(); begin = end++) {
    if (!is_gap(rows[begin].time, rows.back().time)) end = rows.size();
    while (end < rows.size() && !is_gap(rows[end - 1].time, rows[end].time)) ++end;
    islands.push_back({{rows[begin].time, file, rows[begin].line},
                       {rows[end - 1].time, file, rows[end - 1].line},
                       end - begin});
  }
  return islands;
}

void GapFinder::add(std::span<const Island> islands, std::size_t first_line) {
  for (Island island : islands) {
    island.first.line += first_line;
    island.last.line += first_line;
    islands_.push_back(island);
  }
}

void GapFinder::add_anchor(Micros time, const Ledger& taken) {
  const Micros first = taken.empty() ? time : std::min(time, taken.earliest());
  islands_.push_back({{first, 0, 0}, {time, 0, 0}, taken.rows(), true});
}

std::vector<GapFinder::Gap> GapFinder::gaps() {
  std::ranges::sort(islands_, {}, [](const Island& island) { return island.first.time; });
  std::size_t rows_after = 0;
  Micros latest = INT64_MIN;
  for (const Island& island : islands_) {
    rows_after += island.rows;
    latest = std::max(latest, island.last.time);
  }
  const auto anchor = std::ranges::find_if(islands_, &Island::is_anchor);
  std::vector<Gap> found;
  std::size_t rows_before = 0;
  Mark reached{};
  for (auto island = islands_.begin(); island != islands_.end(); ++island) {
    if (island != islands_.begin() && is_gap(reached.time, island->first.time)) {
      const Micros length = island->first.time - reached.time;
      const bool is_far_before = anchor == islands_.end() ? rows_before < rows_after : anchor >= island;
      found.push_back(
          is_far_before
              ? Gap{reached, length, rows_before, rows_after, latest - island->first.time}
              : Gap{island->first, length, rows_after, rows_before, reached.time - islands_[0].first.time});
    }
    if (island == islands_.begin() || island->last.time > reached.time) reached = island->last;
    rows_before += island->rows;
    rows_after -= island->rows;
  }
  return found;
}

// Where times are dates, a day between rows is usual, and it has 25 hours when the clocks go back.
bool misses_a_night(const Ledger& taken, Micros next) {
  if (taken.empty() || next - taken.latest() <= 20 * kHour) return false;
  const Micros gap = next - taken.latest();
  const Micros usual = (taken.latest() - taken.earliest()) /
                       static_cast<Micros>(std::max<std::size_t>(2, taken.hours_with_rows()) - 1);
  const bool is_round_the_clock = taken.hours_with_rows() > 12 && usual < 3 * kHour / 2;
  return 2 * gap > 3 * usual && (gap > 25 * kHour || is_round_the_clock);
}

}  // namespace shoal
