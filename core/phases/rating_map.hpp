// The rating map of graph partitioners such as KaHyPar: ticks summed by label, for one vertex or group at
// a time. The table is sized to the row in hand, not to the graph, so it stays in cache and a thread's
// scratch does not grow with the number of vertices.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/types.hpp"
#include "parallel/array.hpp"

namespace shoal {

// One use of a RatingPool's table. It is a separate object so that its fields live in registers.
class RatingMap {
 public:
  // Ticks must be positive. No branch depends on whether the label is new.
  [[gnu::always_inline]] void add(Label label, Ticks ticks) { add_at(locate(label), label, ticks); }

  // Whether labels index the table. Then a loop can save itself that test with add_directly().
  bool is_direct() const { return is_direct_; }
  [[gnu::always_inline]] void add_directly(Label label, Ticks ticks) { add_at(label, label, ticks); }

  std::uint32_t size() const { return static_cast<std::uint32_t>(size_); }
  Ticks of(Label label) const { return cells_[locate(label)].ticks; }

  // Calls visit(label, ticks) in order of first appearance and empties the table. Every use ends so.
  template <class Visit>
  [[gnu::always_inline]] void drain(Visit visit) {
    for (std::size_t i = 0; i < size_; ++i) {
      Cell& cell = cells_[used_[i]];
      const Ticks ticks = cell.ticks;
      cell.ticks = 0;
      visit(cell.label, ticks);
    }
  }

 private:
  friend class RatingPool;

  struct Cell {
    Ticks ticks;
    Label label;
  };

  RatingMap(Cell* cells, std::uint32_t* used, int bits, bool direct)
      : cells_(cells),
        used_(used),
        shift_(64 - bits),
        mask_((std::size_t{1} << bits) - 1),
        is_direct_(direct) {}

  [[gnu::always_inline]] void add_at(std::uint32_t at, Label label, Ticks ticks) {
    const Ticks before = cells_[at].ticks;
    used_[size_] = at;
    size_ += before == 0 ? 1 : 0;
    cells_[at] = {before + ticks, label};
  }

  [[gnu::always_inline]] std::uint32_t locate(Label label) const {
    if (is_direct_) return label;
    std::size_t at = (label * 0x9E3779B97F4A7C15ULL) >> shift_;
    // One product instead of two tests leaves one branch, and that one is rarely taken.
    while (static_cast<std::uint64_t>(cells_[at].ticks != 0) * (cells_[at].label ^ label) != 0) {
      at = (at + 1) & mask_;
    }
    return static_cast<std::uint32_t>(at);
  }

  Cell* cells_;
  std::uint32_t* used_;
  int shift_;
  std::size_t mask_;
  bool is_direct_;
  std::size_t size_ = 0;
};

// The memory behind one thread's rating maps.
class RatingPool {
 public:
  // An empty map for `additions` calls with labels below `label_space`. Where a cell for every label
  // takes little more room than hashing would, labels index the table and never collide.
  [[gnu::always_inline]] RatingMap open(std::size_t additions, std::size_t label_space,
                                        std::size_t cache_bytes) {
    const std::size_t roomy = std::max<std::size_t>(512, 16 * additions);
    const std::size_t cached = cache_bytes / 2 / sizeof(RatingMap::Cell);
    const std::size_t hashed = std::max(std::min(roomy, cached), 2 * additions);
    const bool direct = label_space < std::max({hashed, std::min(4 * hashed, cached), cached / 4});
    const int bits = static_cast<int>(std::bit_width((direct ? label_space : hashed - 1) | 1));
    if (cells_.size() < (std::size_t{1} << bits)) grow(std::size_t{1} << bits);
    return {cells_.data(), used_.data(), bits, direct};
  }

 private:
  [[gnu::noinline]] void grow(std::size_t cells) {
    cells_.resize(cells, {});
    used_.resize(cells);
  }

  Array<RatingMap::Cell> cells_;
  Array<std::uint32_t> used_;
};

}  // namespace shoal
