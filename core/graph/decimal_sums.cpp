#include "core/graph/decimal_sums.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <string_view>

#include "core/graph/weights.hpp"

namespace shoal {
namespace {

constexpr int kSureDigits = std::numeric_limits<double>::digits10;
// Powers of ten up to this one are exact.
constexpr int kLargestPower = 22;

bool are_whole(double a, double b) { return wider(kind_of(a), kind_of(b)) != WeightKind::kFractional; }

// To the last decimal place that a number the size of `largest` is sure of.
double to_sure_places(double value, double largest) {
  const double places = kSureDigits - 1 - std::floor(std::log10(largest));
  if (!(places >= 0 && places <= kLargestPower)) return value;
  double scale = 1;
  for (int place = 0; place < static_cast<int>(places); ++place) scale *= 10;
  return std::round(value * scale) / scale;
}

// The unit of the last digit in the shortest text that gives this number.
double last_place_of(double value) {
  std::array<char, 32> text{};
  const char* end =
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::scientific).ptr;
  const std::size_t mark = std::string_view(text.data(), end).find('e');
  int exponent = 0;
  std::from_chars(&text[text[mark + 1] == '+' ? mark + 2 : mark + 1], end, exponent);
  return std::pow(10.0, exponent - (mark > 1 ? static_cast<int>(mark) - 2 : 0));
}

}  // namespace

double add_weight(double weight, double added) {
  const double sum = weight + added;
  if (weight == 0 || added == 0 || are_whole(weight, added)) return sum;
  const double decimal = to_sure_places(sum, sum);
  return std::abs(decimal - sum) <= std::numeric_limits<double>::epsilon() * sum ? decimal : sum;
}

double take_weight(double weight, double taken) {
  const double rest = weight - taken;
  if (weight == 0 || are_whole(weight, taken)) return rest;
  if (std::abs(rest) <= 1e-12 * weight) return 0;
  // A third that has once been beside a large weight has lost digits, and is still that third.
  if (std::abs(rest) <= 1e-6 * weight) {
    const double place = last_place_of(weight);
    if (place < 1e-6 * std::min(1.0, weight) && std::abs(rest) < place && last_place_of(taken) < place)
      return 0;
  }
  return to_sure_places(rest, weight);
}

}  // namespace shoal
