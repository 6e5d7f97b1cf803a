#include "core/confirm/bisection.hpp"

#include "core/confirm/evidence.hpp"

namespace shoal::confirm {
namespace {

// In nats: what a tie in use speaks against a cut, and the least cut that is worth testing.
constexpr float kUsedTie = 2;
constexpr double kLeastCut = 5;
// For each doubling of the members, since leanings must cross the group.
constexpr int kSweeps = 3;

}  // namespace

// False if too few ties have gone quiet for any cut to matter.
bool Bisector::weigh(const Group& group, int days, double share) {
  const Days after = last_days(days);
  const auto per_contact = static_cast<float>(-std::log1p(-share));
  const auto most = static_cast<float>(-std::log(kTieChange));
  is_active_.clear();
  is_active_.resize(group.members.size(), 0);
  for (const Group::Pair& pair : group.pairs) {
    const auto is_used = static_cast<std::uint8_t>((pair.days & after) != 0);
    is_active_[pair.a] |= is_used;
    is_active_[pair.b] |= is_used;
  }
  weights_.resize(group.pairs.size());
  float quiet = 0;
  for (std::size_t i = 0; i < group.pairs.size(); ++i) {
    const Group::Pair& pair = group.pairs[i];
    const bool counts = !pair.has_ended && (is_active_[pair.a] & is_active_[pair.b]) != 0;
    const float silence =
        counts
            ? std::min(most, per_contact * static_cast<float>(count_days(pair.days & last_days(group.span))))
            : 0;
    weights_[i] = (pair.days & after) != 0 ? -kUsedTie : silence;
    quiet += std::max(weights_[i], 0.0F);
  }
  return quiet > kSplitNats + 1 + static_cast<double>(std::ranges::count(is_active_, 1)) / 2;
}

void Bisector::lay_out(const Group& group) {
  starts_.clear();
  starts_.resize(group.members.size() + 2, 0);
  for (const Group::Pair& pair : group.pairs) {
    ++starts_[pair.a + 2];
    ++starts_[pair.b + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  arcs_.resize(2 * group.pairs.size());
  for (std::size_t i = 0; i < group.pairs.size(); ++i) {
    const Group::Pair& pair = group.pairs[i];
    arcs_[starts_[pair.a + 1]++] = {pair.b, weights_[i]};
    arcs_[starts_[pair.b + 1]++] = {pair.a, weights_[i]};
  }
}

// Returns the weight of the cut.
double Bisector::cut(const Group& group) {
  const std::size_t size = group.members.size();
  leanings_.clear();
  leanings_.resize(size, 0);
  const Group::Pair& quietest =
      group.pairs[static_cast<std::size_t>(std::ranges::max_element(weights_) - weights_.begin())];
  leanings_[quietest.a] = 1;
  leanings_[quietest.b] = -1;
  const int sweeps = kSweeps * static_cast<int>(std::bit_width(size));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    float largest = 0;
    for (std::size_t i = 0; i < size; ++i) {
      float pull = 0;
      float strength = 1;
      for (std::uint32_t at = starts_[i]; at < starts_[i + 1]; ++at) {
        pull -= arcs_[at].weight * leanings_[arcs_[at].target];
        strength += std::abs(arcs_[at].weight);
      }
      leanings_[i] = sweep + 2 >= sweeps ? (pull > 0 ? 1.0F : -1.0F) : (leanings_[i] + pull) / strength;
      largest = std::max(largest, std::abs(leanings_[i]));
    }
    // All on one side is no cut.
    const float mean = sweep + 3 < sweeps ? std::accumulate(leanings_.begin(), leanings_.end(), 0.0F) /
                                                static_cast<float>(size)
                                          : 0;
    for (float& leaning : leanings_) leaning = largest > 0 ? (leaning - mean) / largest : 0;
  }
  sides_.resize(size);
  for (std::size_t i = 0; i < size; ++i) sides_[i] = leanings_[i] > 0 ? 1 : 0;
  double weight = 0;
  for (std::size_t i = 0; i < group.pairs.size(); ++i)
    weight += sides_[group.pairs[i].a] != sides_[group.pairs[i].b] ? weights_[i] : 0;
  return weight;
}

std::optional<Finding> Bisector::find_split(const Group& group, const Clock& clock) {
  if (group.members.size() < 2 * kLeastSideSize) return std::nullopt;
  for (int days = kLeastDays; 3 * days < 2 * group.span; days += (days + 1) / 2) {
    const double share = clock.share(days, group.span);
    // Each contact tells a bit at most, and each member's side takes one.
    if (share >= 1 || clock.in_last(days) < static_cast<double>(group.members.size()) + kSplitNats ||
        !weigh(group, days, share))
      continue;
    lay_out(group);
    if (cut(group) < kLeastCut) continue;
    if (std::optional<Finding> found = test_split(group, sides_)) return found;
  }
  return std::nullopt;
}

}  // namespace shoal::confirm
