// How edge weights are stored, and how they become the fixed-point ticks that algorithms add up.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/types.hpp"

namespace shoal {

// Each kind can hold the ones before it.
enum class WeightKind : std::uint8_t {
  kUnit,        // every weight is 1, and none is stored
  kSmallWhole,  // whole numbers in 32 bits
  kLargeWhole,  // whole numbers, as doubles
  kFractional,
};

inline WeightKind kind_of(double weight) {
  if (weight == 1 || weight == 0) return WeightKind::kUnit;
  if (weight >= 0x1p52) return WeightKind::kLargeWhole;
  if (static_cast<double>(static_cast<std::int64_t>(weight)) != weight) return WeightKind::kFractional;
  return weight < 0x1p32 ? WeightKind::kSmallWhole : WeightKind::kLargeWhole;
}

inline WeightKind wider(WeightKind a, WeightKind b) { return std::max(a, b); }

// The same amount where ticks are 2^exponent times as many.
inline Ticks shifted_ticks(Ticks ticks, int exponent) {
  return static_cast<Ticks>(std::clamp(std::ldexp(static_cast<double>(ticks), exponent), -0x1p56, 0x1p56));
}

// Turns weights into ticks by a power of two.
class TickScale {
 public:
  // Two factors, because the power that suits very small weights is beyond the range of one double.
  explicit TickScale(int exponent = 0)
      : exponent_(exponent),
        first_(std::ldexp(1.0, exponent / 2)),
        second_(std::ldexp(1.0, exponent - exponent / 2)) {}

  int exponent() const { return exponent_; }
  double unrounded(double weight) const { return weight * first_ * second_; }

  // However light an edge is, it keeps one tick, so that it still connects its ends.
  Ticks operator()(double weight) const {
    return std::max(static_cast<Ticks>(weight > 0), static_cast<Ticks>(unrounded(weight)));
  }

 private:
  int exponent_;
  double first_;
  double second_;
};

}  // namespace shoal
