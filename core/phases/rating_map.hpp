// The rating map of graph partitioners such as KaHyPar: ticks summed by label, for one vertex or group at
// a time. The table is sized to the row in hand, not to the graph, so it stays in cache and a thread's
// scratch does not grow with the number of vertices.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "core/types.hpp"
#include "parallel/array.hpp"

namespace shoal {

struct LabelTicks {
  Ticks ticks;
  Label label;
};

// One use of a RatingPool's table. It is a separate object so that its fields live in registers.
class RatingMap {
 public:
  // Ticks must be positive. No branch depends on whether the label is new.
  [[gnu::always_inline]] void add(Label label, Ticks ticks) { add_at(locate(label), label, ticks); }

  [[gnu::always_inline]] void add_all(std::span<const LabelTicks> arcs) {
    if (is_direct_) {
      for (const auto [ticks, label] : arcs) add_at(label, label, ticks);
    } else {
      for (const auto [ticks, label] : arcs) add_at(probe(label), label, ticks);
    }
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(size_); }
  Ticks of(Label label) const { return ticks_[locate(label)]; }

  // Calls visit(label, ticks) in order of first appearance and empties the table. Every use ends so.
  template <class Visit>
  [[gnu::always_inline]] void drain(Visit visit) {
    for (std::size_t i = 0; i < size_; ++i) {
      const auto [at, label] = used_[i];
      visit(label, std::exchange(ticks_[at], 0));
    }
  }

 private:
  friend class RatingPool;

  struct Used {
    std::uint32_t at;
    Label label;
  };

  RatingMap(Ticks* ticks, Label* labels, Used* used, std::size_t cells, bool is_direct)
      : ticks_(ticks), labels_(labels), used_(used), mask_(cells - 1), is_direct_(is_direct) {}

  [[gnu::always_inline]] void add_at(std::uint32_t at, Label label, Ticks ticks) {
    const Ticks before = ticks_[at];
    used_[size_] = {at, label};
    size_ += before == 0 ? 1 : 0;
    ticks_[at] = before + ticks;
    if (!is_direct_) labels_[at] = label;
  }

  [[gnu::always_inline]] std::uint32_t locate(Label label) const { return is_direct_ ? label : probe(label); }

  // A label's low bits come first, so labels that lie close together share cache lines and never collide.
  // Those that do collide go on by steps of their own.
  [[gnu::always_inline]] std::uint32_t probe(Label label) const {
    std::size_t at = label & mask_;
    // One product instead of two tests leaves one branch, and that one is rarely taken.
    while (static_cast<std::uint64_t>(ticks_[at] != 0) * (labels_[at] ^ label) != 0) [[unlikely]] {
        at = (at + ((label * 0x9E3779B97F4A7C15ULL) >> 32 | 1)) & mask_;
      }
    return static_cast<std::uint32_t>(at);
  }

  Ticks* ticks_;
  Label* labels_;
  Used* used_;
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
    const std::size_t cached = cache_bytes / 2 / sizeof(Ticks);
    const std::size_t hashed = std::max({kFewestCells, std::min(16 * additions, cached), 2 * additions});
    const bool is_direct = label_space < std::max(hashed, cached / 2);
    const std::size_t cells = is_direct ? label_space + 1 : std::size_t{1} << std::bit_width(hashed - 1);
    if (ticks_.size() < cells) grow(cells);
    return {ticks_.data(), labels_.data(), used_.data(), cells, is_direct};
  }

  // For arcs that are gathered first and added later.
  std::span<LabelTicks> room_for(std::size_t arcs) {
    if (arcs_.size() < arcs) arcs_.resize(arcs);
    return arcs_;
  }

 private:
  static constexpr std::size_t kFewestCells = 512;

  [[gnu::noinline]] void grow(std::size_t cells) {
    ticks_.resize(cells, 0);
    labels_.resize(cells, 0);
    used_.resize(cells + 1);
  }

  Array<Ticks> ticks_;
  Array<Label> labels_;
  Array<RatingMap::Used> used_;
  Array<LabelTicks> arcs_;
};

inline constexpr std::size_t kFewArcs = 4;

// A tally of one to kFewArcs arcs, with no table and no loop whose end could be mispredicted. It suits a
// search for the best label only: after visit(label, all its ticks), a label may come again with fewer.
template <class Visit>
[[gnu::always_inline]] inline void tally_few(std::span<const LabelTicks> arcs, Visit visit) {
  std::array<LabelTicks, kFewArcs> padded{};
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kFewArcs; ++i) {
    padded[i] = arcs[i < arcs.size() ? i : 0];
    padded[i].ticks &= -static_cast<Ticks>(i < arcs.size());
  }
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kFewArcs; ++i) {
    Ticks ticks = padded[i].ticks;
#pragma GCC unroll 4
    for (std::size_t later = i + 1; later < kFewArcs; ++later)
      ticks += padded[later].ticks & -static_cast<Ticks>(padded[later].label == padded[i].label);
    visit(padded[i].label, ticks);
  }
}

// Tallies of one row after another. The map for short rows is opened once.
class RatingTables {
 public:
  RatingTables(RatingPool& pool, std::size_t label_space, std::size_t cache_bytes)
      : pool_(pool),
        label_space_(label_space),
        cache_bytes_(cache_bytes),
        usual_(pool.open(kShortRow, label_space, cache_bytes)),
        room_(pool.room_for(kShortRow)) {}

  [[gnu::always_inline]] LabelTicks* room_for(std::size_t arcs) {
    if (arcs > room_.size()) [[unlikely]]
      room_ = pool_.room_for(arcs);
    return room_.data();
  }

  // Calls visit(label, ticks) for each label, in order of first appearance.
  template <class Visit>
  [[gnu::always_inline]] void tally(std::span<const LabelTicks> arcs, Visit visit) {
    RatingMap ratings = usual_;
    if (arcs.size() > kShortRow) [[unlikely]] {
      ratings = pool_.open(arcs.size(), label_space_, cache_bytes_);
      // The pool may have moved.
      usual_ = pool_.open(kShortRow, label_space_, cache_bytes_);
    }
    ratings.add_all(arcs);
    ratings.drain(visit);
  }

 private:
  static constexpr std::size_t kShortRow = 64;

  RatingPool& pool_;
  std::size_t label_space_;
  std::size_t cache_bytes_;
  RatingMap usual_;
  std::span<LabelTicks> room_;
};

}  // namespace shoal
