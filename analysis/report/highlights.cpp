#include "analysis/report/highlights.hpp"

#include <fmt/format.h>

namespace shoal {
namespace {

constexpr std::size_t kEventsHighlighted = 5;
constexpr std::size_t kGroupsHighlighted = 12;
constexpr std::size_t kOddStepsHighlighted = 8;
// Groups are new within this many steps.
constexpr std::size_t kStepsOfHighlights = 21;

// A handful who join a town are not two communities that merge, and among towns two handfuls are no news.
bool is_real(const EventRow& event, std::size_t largest) {
  const bool is_merge = event.kind == EventKind::kMerge;
  const std::uint64_t part = is_merge ? event.other_size : event.size;
  return part >= 100 ||
         (part >= 3 && 100 * part >= largest && 20 * part >= (is_merge ? event.size : event.other_size));
}

double median_of(std::span<const StepRow> steps, std::size_t StepRow::*field) {
  std::vector<std::size_t> values;
  for (const StepRow& step : steps) {
    if (step.changes > 0) values.push_back(step.*field);
  }
  std::ranges::sort(values);
  return values.empty() ? 0 : static_cast<double>(values[values.size() / 2]);
}

// Those marked as abnormal, and those in which three times as many moved as usual.
void add_odd_steps(const History& history, std::size_t settled, Highlights& found) {
  const auto steps = std::span(history.steps()).subspan(settled);
  const double usual_changes = median_of(steps, &StepRow::changes);
  const double usual_moves = median_of(steps, &StepRow::moved);
  std::vector<std::pair<double, std::size_t>> odd;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double moves = static_cast<double>(steps[i].moved) / std::max(1.0, usual_moves);
    const bool moves_many = moves >= 3 && 20 * steps[i].moved >= steps[i].vertices && steps[i].moved >= 10;
    if (steps[i].abnormal || moves_many)
      odd.emplace_back(-std::max(moves, static_cast<double>(steps[i].changes) / std::max(1.0, usual_changes)),
                       i);
  }
  std::ranges::sort(odd);
  found.odd_count = odd.size();
  for (const auto& [oddity, i] : std::span(odd).first(std::min(odd.size(), kOddStepsHighlighted))) {
    found.odd_steps.emplace_back(step_json(history, settled + i))["text"] = fmt::format(
        "{} changed, in a network that had {}, and {} came, left or moved. On a usual step {} change and {} "
        "move",
        counted(steps[i].changes, "edge"),
        with_commas(history.steps()[std::max<std::size_t>(settled + i, 1) - 1].edges),
        counted(steps[i].moved, "vertex", "vertices"), in_three_digits(usual_changes),
        in_three_digits(usual_moves));
  }
}

}  // namespace

Highlights find_highlights(History& history, std::span<const EventRow> events, std::size_t largest) {
  Highlights found;
  for (const EventRow& event : events) {
    if (event.kind != EventKind::kMerge && event.kind != EventKind::kSplit) continue;
    std::vector<EventRow>& some = event.kind == EventKind::kMerge ? found.merges : found.splits;
    if (some.size() < kEventsHighlighted && is_real(event, largest)) some.push_back(event);
  }
  const std::size_t settled = first_settled(history);
  const std::size_t last = history.last();
  add_odd_steps(history, settled, found);
  found.groups_since = std::max({settled, std::size_t{1}, last - std::min(last, kStepsOfHighlights - 1)});
  if (found.groups_since <= last)
    found.groups = find_new_groups(history, {found.groups_since, last}, kGroupsHighlighted);
  return found;
}

}  // namespace shoal
