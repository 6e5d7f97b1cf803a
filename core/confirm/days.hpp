// A window forgets the order of its contacts, and the order is the evidence for a change. So each tie has a
// bit for each recent day on which its two ends were in touch. One evening's five calls are one piece of
// evidence.
//
// A day's age is how many days it lies before today, and is also the place of its bit. Where a window is far
// longer or shorter than a month, a caller may use weeks or hours as days.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace shoal::confirm {

inline constexpr int kDaysKept = 60;

using Days = std::uint64_t;

// Today and the days before it, `count` in all.
constexpr Days last_days(int count) { return (Days{1} << count) - 1; }

// Without the instruction, which the oldest x86-64 processors lack, std::popcount is a call.
constexpr int count_days(Days days) {
  days -= days >> 1 & 0x5555555555555555;
  days = (days & 0x3333333333333333) + (days >> 2 & 0x3333333333333333);
  return static_cast<int>(((days + (days >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

// How many days reach back to the oldest of these.
constexpr int span_of(Days days) { return static_cast<int>(std::bit_width(days)); }

// How many days have passed without any of these. Over kDaysKept if there is none.
constexpr int quiet_days(Days days) { return std::countr_zero(days); }

// Calls visit(age), the latest first.
template <class Visit>
void for_each_day(Days days, const Visit& visit) {
  for (; days != 0; days &= days - 1) visit(quiet_days(days));
}

// Contacts, which here always means days on which a pair was in touch, by their age.
class ByDay {
 public:
  void add(int age, double contacts) { counts_[static_cast<std::size_t>(age)] += contacts; }
  void add(Days days) {
    for_each_day(days, [&](int age) { add(age, 1); });
  }
  double on(int age) const { return counts_[static_cast<std::size_t>(age)]; }

 private:
  std::array<double, kDaysKept> counts_{};
};

// Time as measured by contacts. By the whole network's, a weekend is short and a missing file takes no time.
class Clock {
 public:
  explicit Clock(const ByDay& contacts) {
    for (std::size_t age = 0; age < kDaysKept; ++age)
      sums_[age + 1] = sums_[age] + contacts.on(static_cast<int>(age));
  }

  // In the last `days`.
  double in_last(int days) const { return sums_[static_cast<std::size_t>(days)]; }
  double between(int days, int span) const { return in_last(span) - in_last(days); }

  // The share of the last `span` days that the last `days` of them make up.
  double share(int days, int span) const { return in_last(span) > 0 ? in_last(days) / in_last(span) : 0; }

 private:
  std::array<double, kDaysKept + 1> sums_{};
};

}  // namespace shoal::confirm
