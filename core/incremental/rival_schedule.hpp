// When to search with a rival: as soon as that is expected to gain enough, and as often as the graph's size
// allows.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/archive.hpp"
#include "core/tuning.hpp"

namespace shoal {

class RivalSchedule {
 public:
  // For each step, with the share of the graph that it has changed and the modularity that it has come to.
  bool is_due(double share, double modularity, double arcs_against_small) {
    const double affordable =
        std::min(tuning::kMostSearchesPerStep, 1 / (arcs_against_small * arcs_against_small));
    credit_ = std::min(tuning::kMostSearchCredit,
                       credit_ + std::min(tuning::kSearchesPerChange * share, affordable));
    changed_ += share;
    highest_ = std::max(highest_, modularity);
    const double fall = highest_ > 0 ? 1 - modularity / highest_ : 0;
    const double expected =
        changed_ * (std::sqrt(squared_rate_) + tuning::kLeastGainPerChange) + tuning::kRecoverableFall * fall;
    return credit_ >= 1 && (expected >= tuning::kWorthASearch || !has_searched_);
  }

  // With the modularity before and after.
  void note_search(double before, double after) {
    const double gain = after > before ? (after - before) / std::max(std::abs(before), std::abs(after)) : 0;
    const double remembered = std::exchange(has_searched_, true) ? kSearchesRemembered : 1;
    squared_rate_ += (gain / changed_ * (gain / changed_) - squared_rate_) / remembered;
    squared_gain_ += (gain * gain - squared_gain_) / std::min(remembered, kSearchesRemembered / 2);
    credit_ -= 1 / std::clamp(std::sqrt(squared_gain_) / tuning::kFairSearchGain, 1 / tuning::kDearestSearch,
                              1 / tuning::kCheapestSearch);
    changed_ = 0;
    highest_ = after;
  }

  void serialize(Archive& archive) {
    archive(credit_, changed_, highest_, squared_rate_, squared_gain_, has_searched_);
  }

 private:
  static constexpr double kSearchesRemembered = 8;

  // In searches.
  double credit_ = 0;
  // Since the last search: the share of the graph, and the highest modularity.
  double changed_ = 0;
  double highest_ = 0;
  // What recent searches have gained, as a share of the modularity, for each such share. It is the mean
  // square, since the rare large gains are the ones not to be late for.
  double squared_rate_ = 0;
  // The same for each search.
  double squared_gain_ = 0;
  bool has_searched_ = false;
};

}  // namespace shoal
