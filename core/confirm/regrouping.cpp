#include "core/confirm/regrouping.hpp"

#include "core/confirm/evidence.hpp"

namespace shoal::confirm {
namespace {

// Sides are apart if they mix no more than this.
constexpr double kApart = 0.3;
// The share of the smaller side that must have been in touch with the other, for a merge.
constexpr double kMergeCover = 0.4;
// A side's own clock may be this much slower than that of both, by chance.
constexpr double kSideSlack = 1.2;

// A group's contacts, within each of two sides and across.
class Crossing {
 public:
  Crossing(const Group& group, const Sides& sides) : Crossing(group, sides, by_day(group, sides)) {}

  int span() const { return group_.span; }
  const Clock& across() const { return across_; }
  const Clock& within(std::size_t side) const { return within_[side]; }

  // The share of all their contacts that lie in the last `days`.
  double share(int days) const { return all_in_last(days) / std::max(1.0, all_in_last(span())); }
  double share_of_side(std::size_t side, int days) const {
    return (2 * within_[side].in_last(days) + across_.in_last(days)) /
           std::max(1.0, 2 * within_[side].in_last(span()) + across_.in_last(span()));
  }

  // The contacts across, as a share of what there would be if sides did not matter.
  double mixing(int days, int span) const {
    const double across = across_.between(days, span);
    const double first = 2 * within_[0].between(days, span) + across;
    const double second = 2 * within_[1].between(days, span) + across;
    return across > 0 ? across * (first + second) / (first * second) : 0;
  }

  // Contacts across on these days, but no more than `most` for any one pair.
  double capped(Days days, double most, bool with_ended) const {
    double sum = 0;
    for (const Group::Pair& pair : crossing_)
      sum += with_ended || !pair.has_ended ? std::min<double>(count_days(pair.days & days), most) : 0;
    return sum;
  }

  // On each side, the members who had a contact on these days: across, or within their side.
  std::array<double, 2> count_active(Days days, bool is_across) const {
    const Array<std::uint8_t> is_active = active(days, is_across);
    std::array<double, 2> counts{};
    for (std::size_t i = 0; i < sides_.size(); ++i) counts[sides_[i]] += is_active[i];
    return counts;
  }

  Array<std::uint8_t> active(Days days, bool is_across) const {
    Array<std::uint8_t> is_active(sides_.size(), 0);
    for (const Group::Pair& pair : group_.pairs) {
      if ((pair.days & days) != 0 && (sides_[pair.a] != sides_[pair.b]) == is_across)
        is_active[pair.a] = is_active[pair.b] = 1;
    }
    return is_active;
  }

  Days days_across() const {
    Days days = 0;
    for (const Group::Pair& pair : crossing_) days |= pair.days;
    return days;
  }

  Contacts contacts_across(Days days) const {
    Contacts sums;
    for (const Group::Pair& pair : crossing_)
      sums = {sums.count + static_cast<std::uint32_t>(count_days(pair.days & days)),
              sums.ties + ((pair.days & days) != 0 ? 1 : 0)};
    return sums;
  }

  // With the members for whom `has_side` is set on their sides.
  Finding describe(ChangeKind kind, int days, double margin, const Array<std::uint8_t>& has_side) const {
    Finding found{.kind = kind, .age = days - 1, .margin = margin};
    for (std::size_t i = 0; i < sides_.size(); ++i)
      (has_side[i] == 0 ? found.undecided
       : sides_[i] == 0 ? found.side
                        : found.other_side)
          .push_back(group_.members[i]);
    if (found.side.size() > found.other_side.size()) std::swap(found.side, found.other_side);
    found.evidence = {.days = days,
                      .span = span(),
                      .within_after = static_cast<std::uint32_t>(all_in_last(days) - across_.in_last(days))};
    const bool begins = kind == ChangeKind::kMerge;
    (begins ? found.evidence.begun_after : found.evidence.ended_after) = contacts_across(last_days(days));
    (begins ? found.evidence.begun_before : found.evidence.ended_before) =
        contacts_across(last_days(span()) & ~last_days(days));
    return found;
  }

 private:
  static std::array<ByDay, 3> by_day(const Group& group, const Sides& sides) {
    std::array<ByDay, 3> counts;
    for (const Group::Pair& pair : group.pairs) counts[sides[pair.a] + sides[pair.b]].add(pair.days);
    return counts;
  }

  Crossing(const Group& group, const Sides& sides, const std::array<ByDay, 3>& counts)
      : group_(group), sides_(sides), within_{Clock(counts[0]), Clock(counts[2])}, across_(counts[1]) {
    for (const Group::Pair& pair : group.pairs) {
      if (sides[pair.a] != sides[pair.b]) crossing_.push_back(pair);
    }
  }

  double all_in_last(int days) const {
    return within_[0].in_last(days) + within_[1].in_last(days) + across_.in_last(days);
  }

  const Group& group_;
  const Sides& sides_;
  std::array<Clock, 2> within_;
  Clock across_;
  Array<Group::Pair> crossing_;
};

bool differ_clearly(double mixed, double apart) {
  return mixed >= kMixed && apart <= std::min(kApart, mixed / 3);
}

// The contacts of one pair that prove as much as a tie can, by missing a stretch that has this share.
double most_of_a_tie(double share) { return std::max(1.0, std::log(kTieChange) / std::log1p(-share)); }

// There are this many ways to choose such sides, in nats, and the best of them always looks like something.
double ways_to_divide(std::array<double, 2> sizes) {
  double nats = 0;
  for (int i = 1; i <= sizes[0]; ++i) nats += std::log((sizes[1] + i) / i);
  return nats;
}

}  // namespace

std::optional<Finding> test_merge(const Group& group, const Sides& sides) {
  const Crossing crossing(group, sides);
  const auto second = static_cast<double>(std::ranges::count(sides, 1));
  const std::array sizes{static_cast<double>(sides.size()) - second, second};
  const std::size_t smaller = sizes[0] <= sizes[1] ? 0 : 1;
  const Days any = crossing.days_across();
  int best_days = 0;
  double most = kMergeNats;
  for_each_day(any & last_days(group.span - 1), [&](int age) {
    const int days = age + 1;
    const Days after = last_days(days);
    const double share = std::max(crossing.share_of_side(0, days), crossing.share_of_side(1, days));
    if (share >= 1 || !differ_clearly(crossing.mixing(0, days), crossing.mixing(days, group.span))) return;
    const double most_after = most_of_a_tie(1 - share);
    const double nats =
        rise_in_rate(crossing.capped(last_days(group.span) & ~after, most_after * (1 - share) / share, true),
                     crossing.capped(after, most_after, false), share);
    if (nats <= most) return;
    // Nor is it one if only a few have gone over.
    const std::array active = crossing.count_active(after, true);
    if (std::min(active[0], active[1]) < kLeastSideSize || active[smaller] < kMergeCover * sizes[smaller])
      return;
    most = nats;
    best_days = days;
  });
  // One meeting is no merge.
  if (count_days(any & last_days(best_days)) < kLeastDays) return std::nullopt;
  return crossing.describe(ChangeKind::kMerge, best_days, most - kMergeNats,
                           Array<std::uint8_t>(sides.size(), 1));
}

std::optional<Finding> test_split(const Group& group, const Sides& sides) {
  const Crossing crossing(group, sides);
  int best_days = 0;
  double most = kSplitNats;
  for_each_day(crossing.days_across() & last_days(group.span) & ~last_days(kLeastDays), [&](int days) {
    const Days after = last_days(days);
    // By the side that has been quieter, which may only be away.
    const double share = std::min({crossing.share(days), kSideSlack * crossing.share_of_side(0, days),
                                   kSideSlack * crossing.share_of_side(1, days)});
    if (share <= 0 || !differ_clearly(crossing.mixing(days, group.span), crossing.mixing(0, days))) return;
    const double across_after = crossing.across().in_last(days);
    const double across_before = crossing.capped(last_days(group.span) & ~after, most_of_a_tie(share), false);
    const double within_after = crossing.within(0).in_last(days) + crossing.within(1).in_last(days);
    const double within_before =
        within_after * (1 - share) / share +
        (across_after * (1 - share) / share - crossing.across().between(days, group.span));
    const double both = (across_after + within_after) /
                        (across_before + across_after + within_after + std::max(0.0, within_before));
    const double fall = rise_in_rate(std::max(0.0, within_before), within_after, both) -
                        rise_in_rate(across_before, across_after, both);
    if (fall <= most) return;
    const std::array active = crossing.count_active(after, false);
    const double nats = fall - ways_to_divide(active);
    if (nats <= most || std::min(active[0], active[1]) < kLeastSideSize) return;
    most = nats;
    best_days = days;
  });
  if (best_days == 0) return std::nullopt;
  return crossing.describe(ChangeKind::kSplit, best_days, most - kSplitNats,
                           crossing.active(last_days(best_days), false));
}

}  // namespace shoal::confirm
