// What is remembered of two people, and what that makes their edge weigh.
#pragma once

#include "core/confirm/days.hpp"
#include "core/types.hpp"

namespace shoal::confirm {

// A tie's days, and these flags above them.
using TieBits = std::uint64_t;

inline constexpr TieBits kAllDays = last_days(kDaysKept);
// A confirmed change has ended it. It weighs nothing, unless it is used again.
inline constexpr TieBits kEnded = TieBits{1} << 60;
// It weighs a day at least, though its days are unknown or too old to be kept.
inline constexpr TieBits kUndated = TieBits{1} << 61;
// Which ways it has been used, as its owner sees it.
inline constexpr TieBits kSent = TieBits{1} << 62;
inline constexpr TieBits kReceived = TieBits{1} << 63;

// As the partner sees it.
constexpr TieBits mirrored(TieBits bits) {
  return (bits & ~(kSent | kReceived)) | (bits & kSent) << 1 | (bits & kReceived) >> 1;
}

// An entry in a vertex's row, in twelve bytes.
class [[gnu::packed, gnu::aligned(4)]] Tie {
 public:
  Tie() = default;
  Tie(Vertex partner, TieBits bits) : bits_(bits), partner_(partner) {}

  Vertex partner() const { return partner_; }
  TieBits bits() const { return bits_; }
  Days days() const { return bits() & kAllDays; }
  bool has_ended() const { return (bits() & kEnded) != 0; }

 private:
  // In this order a copy is made of the same two words that are read, or each read would stall.
  TieBits bits_;
  Vertex partner_;
};

// A tie weighs the square root of its days in touch. Many ties then count for more than one strong one,
// which is what sets a circle apart from a friend elsewhere.
class TieWeights {
 public:
  // Weights are whole numbers, and this many of them are a weight of 1.
  static constexpr std::uint32_t kUnit = 4;

  struct Rule {
    // In days. Zero if they do not fade.
    double half_life = 0;
    // Without a window or a half-life, a tie stays for ever.
    bool lasts = false;
    // Every tie that counts weighs 1.
    bool unweighted = false;
  };

  explicit TieWeights(Rule rule);

  const Rule& rule() const { return rule_; }

  // Of the days in `window`.
  std::uint32_t of(TieBits bits, Days window) const {
    if ((bits & kEnded) != 0) return 0;
    const std::uint32_t weight = rule_.half_life > 0
                                     ? faded(bits & window)
                                     : roots_[static_cast<std::size_t>(count_days(bits & window))];
    if (weight == 0) return (bits & kUndated) != 0 ? kUnit : 0;
    return rule_.unweighted ? kUnit : weight;
  }

 private:
  std::uint32_t faded(Days days) const;

  Rule rule_;
  // By the number of days.
  std::array<std::uint32_t, kDaysKept + 1> roots_{};
  // By age.
  std::array<double, kDaysKept> worth_{};
};

}  // namespace shoal::confirm
