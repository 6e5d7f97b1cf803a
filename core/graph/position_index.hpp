// A hash index over keys that live in someone else's array. It stores 32-bit positions only, and reads
// a position's key through `key_at`.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/types.hpp"
#include "parallel/array.hpp"
#include "parallel/atomics.hpp"

namespace shoal {

class PositionIndex {
 public:
  PositionIndex() = default;
  explicit PositionIndex(std::size_t room)
      : cells_(std::bit_ceil(std::max<std::size_t>(16, room + room / 2)), kNone),
        shift_(std::countl_zero(std::uint64_t{cells_.size()}) + 1) {}

  // How many keys fit before the owner must build a larger index.
  std::size_t room() const { return cells_.size() / 4 * 3; }

  template <class KeyAt>
  std::uint32_t find(std::uint64_t key, const KeyAt& key_at) const {
    return cells_[locate(key, key_at)];
  }

  // The key must be new. Several threads may insert at once.
  void insert(std::uint64_t key, std::uint32_t position) {
    std::size_t cell = home(key);
    while (atomics::load(cells_[cell]) != kNone ||
           atomics::exchange_if(cells_[cell], kNone, position) != kNone) {
      cell = next(cell);
    }
  }

 private:
  std::size_t home(std::uint64_t key) const {
    const std::uint64_t spread = key * 0x9E3779B97F4A7C15ULL;
    return ((spread ^ (spread >> 32)) * 0x9E3779B97F4A7C15ULL) >> shift_;
  }
  std::size_t next(std::size_t cell) const { return (cell + 1) & (cells_.size() - 1); }

  template <class KeyAt>
  std::size_t locate(std::uint64_t key, const KeyAt& key_at) const {
    std::size_t cell = home(key);
    while (cells_[cell] != kNone && key_at(cells_[cell]) != key) cell = next(cell);
    return cell;
  }

  Array<std::uint32_t> cells_;
  int shift_ = 0;
};

}  // namespace shoal
