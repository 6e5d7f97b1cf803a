// How unlikely it is that chance put contacts in the order in which they came, in nats: 7 is one in a
// thousand.
//
// If nothing has changed, each of a tie's contacts is as likely to lie on any day as on another, by the
// clock. But people also drop one friend for another, so no single tie proves much, however strong it was.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/confirm/days.hpp"
#include "core/confirm/thresholds.hpp"

namespace shoal::confirm {

// For ties whose contacts all miss a stretch of time that has this share of the clock.
class MissedStretch {
 public:
  MissedStretch(double share, double own_chance) : stays_out_(1 - share), own_chance_(own_chance) {}

  double of_tie(int contacts) const {
    double chance = 1;
    for (int i = 0; i < contacts && chance > own_chance_ / 64; ++i) chance *= stays_out_;
    return -std::log((1 - own_chance_) * chance + own_chance_);
  }

 private:
  double stays_out_;
  // That a tie begins or ends for a reason of its own.
  double own_chance_;
};

// For counts before and after a day, where `share` of both would have come after it. This is the logarithm of
// a likelihood ratio, as in the G-test, and is negative if fewer came after.
inline double rise_in_rate(double before, double after, double share) {
  const auto term = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / std::max(expected, 1e-9)) : 0;
  };
  const double all = before + after;
  const double nats = term(after, share * all) + term(before, (1 - share) * all);
  return after > share * all ? nats : -nats;
}

}  // namespace shoal::confirm
