#include "core/confirm/tie.hpp"

#include <cmath>

namespace shoal::confirm {
namespace {

std::uint32_t root_of(double days) {
  return static_cast<std::uint32_t>(std::lround(TieWeights::kUnit * std::sqrt(days)));
}

}  // namespace

TieWeights::TieWeights(Rule rule) : rule_(rule) {
  for (std::size_t days = 0; days < roots_.size(); ++days) roots_[days] = root_of(static_cast<double>(days));
  for (std::size_t age = 0; age < worth_.size() && rule.half_life > 0; ++age)
    worth_[age] = std::exp2(-static_cast<double>(age) / rule.half_life);
}

std::uint32_t TieWeights::faded(Days days) const {
  double sum = 0;
  for_each_day(days, [&](int age) { sum += worth_[static_cast<std::size_t>(age)]; });
  return root_of(sum);
}

}  // namespace shoal::confirm
