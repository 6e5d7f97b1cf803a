// A linear classifier on two features, fitted by Newton's method. Both classes weigh the same in all, since
// the rare one is what it is there to find.
#pragma once

#include <array>
#include <span>

#include "core/archive.hpp"

namespace shoal {

using Features = std::array<double, 2>;

struct Example {
  Features features;
  bool is_positive;
};

// Logistic regression, or a support vector machine with the squared hinge.
enum class Loss : std::uint8_t { kLogistic, kSquaredHinge };

class LinearClassifier {
 public:
  // Without examples of both classes, it says yes to all.
  static LinearClassifier fit(std::span<const Example> examples, Loss loss);

  double score(const Features& x) const { return weights_[0] * x[0] + weights_[1] * x[1] + weights_[2]; }
  bool says_yes(const Features& x) const { return score(x) >= 0; }

  void serialize(Archive& archive) { archive(weights_[0], weights_[1], weights_[2]); }

 private:
  // The last is the bias.
  std::array<double, 3> weights_{};
};

}  // namespace shoal
