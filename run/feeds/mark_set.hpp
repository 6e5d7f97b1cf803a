// The rows of a stretch of time as a hash set, which tells quickly that a file shares none of them. Thousands
// of files that each cover the same day cannot each be compared with the ledger.
#pragma once

#include <bit>
#include <span>

#include "parallel/hash.hpp"
#include "run/ledger.hpp"

namespace shoal {

class MarkSet {
 public:
  std::size_t size() const { return size_; }

  // Different rows may rarely be taken for equal.
  bool has_any(std::span<const RowMark> marks) const {
    if (size_ == 0) return false;
    for (const RowMark mark : marks) prefetch_line(&cells_[home(key_of(mark))]);
    return std::ranges::any_of(marks, [&](RowMark mark) { return cells_[locate(key_of(mark))] != 0; });
  }

  void add(std::span<const RowMark> marks) {
    if (2 * (size_ + marks.size()) > cells_.size()) {
      const Array<std::uint64_t> former =
          std::exchange(cells_, Array<std::uint64_t>(std::bit_ceil(4 * (size_ + marks.size())), 0));
      for (const std::uint64_t key : former) {
        if (key != 0) cells_[locate(key)] = key;
      }
    }
    for (const RowMark mark : marks) cells_[locate(key_of(mark))] = key_of(mark);
    size_ += marks.size();
  }

 private:
  static std::uint64_t key_of(RowMark mark) {
    return mix(static_cast<std::uint64_t>(mark.time), mark.hash) | 1;
  }

  // By the high bits, so that growing goes through both tables in order.
  std::size_t home(std::uint64_t key) const { return key >> (std::countl_zero(cells_.size()) + 1); }

  std::size_t locate(std::uint64_t key) const {
    std::size_t at = home(key);
    while (cells_[at] != 0 && cells_[at] != key) at = (at + 1) & (cells_.size() - 1);
    return at;
  }

  Array<std::uint64_t> cells_;
  std::size_t size_ = 0;
};

}  // namespace shoal
