#include "core/confirm/scene.hpp"

#include <iterator>

namespace shoal::confirm {
namespace {

constexpr std::size_t kArcsADay = std::size_t{1} << 21;
constexpr std::uint64_t kLongestWait = 4;

// An ordinary day is the one on which the average contact lies, which empty days do not change.
ByDay in_ordinary_days(const ByDay& contacts) {
  double sum = 0;
  double squares = 0;
  for (int age = 0; age < kDaysKept; ++age) {
    sum += contacts.on(age);
    squares += contacts.on(age) * contacts.on(age);
  }
  ByDay days;
  for (int age = 0; age < kDaysKept && sum > 0; ++age) days.add(age, contacts.on(age) * sum / squares);
  return days;
}

Activity activity_of(Vertex v, std::span<const Tie> ties, bool is_silent) {
  Activity sums{0, 0, 0};
  for (const Tie& tie : ties) {
    const Days days = tie.partner() != v ? tie.days() : 0;
    const auto contacts = static_cast<std::uint32_t>(count_days(is_silent || !tie.has_ended() ? days : 0));
    sums = {sums.days | days, sums.contacts + contacts, sums.rare_ties + (contacts == 1 ? 1 : 0)};
  }
  return sums;
}

}  // namespace

Scene::Scene(const Executor& executor, const TieHistory& history, const ByDay& contacts,
             std::span<const Marks> marks, std::span<const CommunityId> former_ids,
             std::span<const Label> labels, std::span<const Community> communities, Turn turn)
    : executor_(executor),
      history_(history),
      marks_(marks),
      former_ids_(former_ids),
      labels_(labels),
      communities_(communities),
      clock_(in_ordinary_days(contacts)),
      arc_count_(history.arc_count()),
      turn_(turn),
      period_(std::min<std::uint64_t>(1 + arc_count_ / executor.grain(kArcsADay), kLongestWait)),
      activities_(tabulate(executor, history.slots(),
                           [&](Vertex v) { return activity_of(v, ties_of(v), marks[v].is_silent != 0); })) {
  for (int age = 0; age < kDaysKept; ++age) span_ = contacts.on(age) > 0 ? age + 1 : span_;
  const std::size_t people =
      sum(executor, history.slots(), [&](Vertex v) -> std::size_t { return ties_of(v).empty() ? 0 : 1; });
  mean_ties_ = static_cast<double>(arc_count_) / static_cast<double>(std::max<std::size_t>(people, 1));
  sets_ = {tabulate(executor, history.slots(),
                    [&](Vertex v) { return v < labels.size() && !is_service(v) ? labels[v] : kNone; }),
           static_cast<Label>(communities.size())};
}

std::vector<Finding> gather_findings(const Executor& executor, std::size_t size, std::size_t grain,
                                     FunctionRef<void(Range, std::vector<Finding>&)> find) {
  std::vector<std::vector<Finding>> parts(range_count(executor, size, grain));
  for_each_range(executor, size, grain, [&](Range range) { find(range, parts[range.index]); });
  std::vector<Finding> all;
  for (std::vector<Finding>& part : parts) std::ranges::move(part, std::back_inserter(all));
  return all;
}

}  // namespace shoal::confirm
