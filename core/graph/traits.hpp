// What objectives and limits other than plain modularity need to know of a graph's vertices.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/types.hpp"
#include "parallel/array.hpp"

namespace shoal {

// What a set of vertices has besides its volume. Those of two sets add up.
struct Masses {
  // The ticks of its inner edges, from both ends.
  Ticks inner = 0;
  // Ticks that it sends, less those that it receives.
  Ticks skew = 0;
  // In vertices of the user's graph, and how many of those are fixed.
  std::uint32_t size = 0;
  std::uint32_t fixed = 0;
  // How many vertices have the same fixed label, present or not. Meaningless unless some are `fixed`.
  std::uint32_t seats = 0;

  Masses operator+(const Masses& other) const {
    return {inner + other.inner, skew + other.skew, size + other.size, fixed + other.fixed,
            fixed > 0 ? seats : other.seats};
  }
  // Counts wrap around, and come right in a sum.
  Masses operator-() const { return {-inner, -skew, 0 - size, 0 - fixed, seats}; }

  // What a limit on size counts. A fixed vertex that is absent must find room when it comes.
  std::uint32_t seats_taken() const { return size - fixed + (fixed > 0 ? seats : 0); }
};

struct FixedVertex {
  Vertex vertex;
  // Numbered from 0, apart from any algorithm's labels.
  Label fixed_label;
  std::uint32_t seats;
};

class Traits {
 public:
  Traits() = default;
  // For a graph whose vertices stand for sets. Their `inner` is what they have besides their self-loops.
  Traits(Array<Masses> masses, double unit) : summed_(std::move(masses)), unit_(unit) {}

  Masses masses_of(Vertex v, Ticks degree) const {
    if (!summed_.empty()) return summed_[v];
    const std::uint32_t seats = v < seats_.size() ? seats_[v] : 0;
    const Ticks skew = v < leans_.size() ? std::llround(leans_[v] * static_cast<double>(degree)) : 0;
    return {0, skew, 1, seats > 0 ? 1U : 0U, seats};
  }

  bool stands_for_sets() const { return !summed_.empty(); }
  bool may_have_fixed() const { return !fixed_.empty() || !summed_.empty(); }
  bool is_fixed(Vertex v) const {
    return summed_.empty() ? v < seats_.size() && seats_[v] > 0 : summed_[v].fixed > 0;
  }
  // Only the user's graph has this list. Some may be absent.
  std::span<const FixedVertex> fixed() const { return fixed_; }
  void fix(Array<FixedVertex> vertices) {
    for (const FixedVertex& former : fixed_) seats_[former.vertex] = 0;
    fixed_ = std::move(vertices);
    for (const FixedVertex& one : fixed_) {
      seats_.resize(std::max<std::size_t>(seats_.size(), one.vertex + 1), 0);
      seats_[one.vertex] = one.seats;
    }
  }

  // A vertex's skew as a share of its degree, which holds at any scale of the ticks.
  Array<double>& leans() { return leans_; }

  // Under a half-life, stored weights are inflated: this much of them counts as 1 now, and this many
  // half-lives have passed.
  double unit() const { return unit_; }
  double half_lives() const { return half_lives_; }
  void set_age(double unit, double half_lives) {
    unit_ = unit;
    half_lives_ = half_lives;
  }

 private:
  Array<Masses> summed_;
  Array<FixedVertex> fixed_;
  // By vertex, and zero for a free one.
  Array<std::uint32_t> seats_;
  Array<double> leans_;
  double unit_ = 1;
  double half_lives_ = 0;
};

}  // namespace shoal
