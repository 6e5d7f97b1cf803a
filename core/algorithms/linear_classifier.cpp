#include "core/algorithms/linear_classifier.hpp"

#include <cmath>

namespace shoal {
namespace {

using Triple = std::array<double, 3>;

// The loss at a margin, and its first two derivatives.
Triple loss_at(Loss loss, double margin) {
  if (loss == Loss::kSquaredHinge)
    return margin < 1 ? Triple{(1 - margin) * (1 - margin), 2 * (margin - 1), 2} : Triple{};
  const double wrong = 1 / (1 + std::exp(margin));
  return {std::max(0.0, -margin) + std::log1p(std::exp(-std::abs(margin))), -wrong, wrong * (1 - wrong)};
}

// The regularised loss around some weights, to the second order.
struct Parabola {
  double value = 0;
  Triple slope{};
  std::array<Triple, 3> curvature{};

  // The way to its lowest point. The curvature is positive definite, so elimination needs no pivots.
  Triple descent() const {
    std::array<Triple, 3> rows = curvature;
    Triple way = slope;
    for (std::size_t pivot = 0; pivot < 3; ++pivot) {
      for (std::size_t row = 0; row < 3; ++row) {
        const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
        for (std::size_t column = 0; column < 3; ++column) rows[row][column] -= factor * rows[pivot][column];
        way[row] -= factor * way[pivot];
      }
    }
    return {-way[0] / rows[0][0], -way[1] / rows[1][1], -way[2] / rows[2][2]};
  }
};

Parabola parabola_at(const Triple& weights, std::span<const Example> examples, Loss loss,
                     double positive_share) {
  Parabola sum{0, weights, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  for (const double weight : weights) sum.value += weight * weight / 2;
  for (const auto& [features, is_positive] : examples) {
    const double sign = is_positive ? 1 : -1;
    const double cost = 0.5 / (is_positive ? positive_share : 1 - positive_share);
    const Triple x{sign * features[0], sign * features[1], sign};
    const Triple at = loss_at(loss, weights[0] * x[0] + weights[1] * x[1] + weights[2] * x[2]);
    sum.value += cost * at[0];
    for (std::size_t i = 0; i < 3; ++i) {
      sum.slope[i] += cost * at[1] * x[i];
      for (std::size_t j = 0; j < 3; ++j) sum.curvature[i][j] += cost * at[2] * x[i] * x[j];
    }
  }
  return sum;
}

}  // namespace

LinearClassifier LinearClassifier::fit(std::span<const Example> examples, Loss loss) {
  constexpr int kMostTrials = 100;
  constexpr double kNegligibleShare = 1e-12;
  LinearClassifier fitted;
  const auto positives = static_cast<std::size_t>(std::ranges::count(examples, true, &Example::is_positive));
  if (positives == 0 || positives == examples.size()) return fitted;
  const double positive_share = static_cast<double>(positives) / static_cast<double>(examples.size());

  Parabola here = parabola_at(fitted.weights_, examples, loss, positive_share);
  double length = 1;
  for (int trial = 0; trial < kMostTrials; ++trial) {
    Triple weights = here.descent();
    for (std::size_t i = 0; i < 3; ++i) weights[i] = fitted.weights_[i] + length * weights[i];
    const Parabola there = parabola_at(weights, examples, loss, positive_share);
    if (std::abs(there.value - here.value) <= kNegligibleShare * here.value) break;
    if (there.value < here.value) {
      fitted.weights_ = weights;
      here = there;
      length = 1;
    } else {
      length /= 2;
    }
  }
  return fitted;
}

}  // namespace shoal
