// Weights under a half-life. Decay touches no old edge. Instead each new row is inflated by as much as the
// old ones should have shrunk, which modularity cannot tell apart.
#pragma once

#include <cmath>
#include <limits>

#include "run/cohort.hpp"

namespace shoal {

// Gives contacts their weight as of `origin`, halved `halvings` times. One for each thread.
class Inflation {
 public:
  // Leaves weights as they are.
  Inflation() = default;
  Inflation(double half_life, Micros origin, double halvings)
      : half_life_(half_life), origin_(origin), halvings_(halvings) {}

  double operator()(Micros time, double weight) {
    if (half_life_ == 0) return weight;
    if (time != time_) aim_at(time);
    const double inflated =
        power_ != 0 ? weight * fraction_ * power_ : std::ldexp(weight * fraction_, exponent_);
    return std::max(inflated, std::numeric_limits<double>::min());
  }

 private:
  // The whole half-lives apart, so that a contact has the same digits whatever the halvings.
  void aim_at(Micros time) {
    time_ = time;
    const double age = static_cast<double>(time - origin_) / half_life_;
    const double whole = std::floor(age);
    fraction_ = std::exp2(age - whole);
    exponent_ = static_cast<int>(std::max(whole - halvings_, -4096.0));
    power_ = std::ldexp(1.0, exponent_);
  }

  double half_life_ = 0;
  Micros origin_ = 0;
  double halvings_ = 0;

  Micros time_ = INT64_MIN;
  double fraction_ = 1;
  int exponent_ = 0;
  // Zero where it is out of range.
  double power_ = 1;
};

}  // namespace shoal
