// A hash table from ids to slots. A cell holds the id itself, so that finding one is a single cache miss.
#pragma once

#include "io/text/names.hpp"
#include "parallel/atomics.hpp"
#include "parallel/sort.hpp"

namespace shoal {

class SlotIndex {
 public:
  SlotIndex(const Executor& executor, std::size_t room)
      : cells_(filled(executor, room + room / 2 + 16, Cell{})) {}

  // How many ids fit before the owner must build a larger index.
  std::size_t room() const { return cells_.size() / 3 * 2; }

  // A search often runs on into the next cache line.
  void prefetch(Name name) const {
    const std::size_t cell = home(name);
    prefetch_line(&cells_[cell]);
    prefetch_line(&cells_[std::min(cell + 2, cells_.size() - 1)].slot);
  }

  // kNone if it has no slot.
  Vertex find(Name name) const { return cells_[locate(name)].slot; }

  // The id must be new. Several threads may insert at once.
  void insert(Name name, Vertex slot) {
    std::size_t cell = home(name);
    while (atomics::load(cells_[cell].slot) != kNone ||
           atomics::exchange_if(cells_[cell].slot, kNone, slot) != kNone)
      cell = next(cell);
    cells_[cell].high = high_half(name);
    cells_[cell].low = low_half(name);
  }

  // Each thread takes those whose cells lie within its part of the table, and leaves the few at its end.
  void erase(const Executor& executor, std::span<const Name> names) {
    const auto by_home = sorted(
        executor, names.size(), [&](std::size_t i) { return names[i]; },
        [&](Name name) { return home(name); });
    const auto left =
        collect<Name>(executor, by_home.size(), kMediumGrain, [&](Range range, Array<Name>& out) {
          const std::size_t end = range.end == by_home.size() ? cells_.size() : home(by_home[range.end]);
          for (std::size_t i = range.begin; i < range.end; ++i) {
            if (i + 8 < range.end) prefetch(by_home[i + 8]);
            std::size_t gap = home(by_home[i]);
            while (gap < end && cells_[gap].slot != kNone) ++gap;
            gap < end ? erase(by_home[i]) : out.push_back(by_home[i]);
          }
        });
    for (const Name name : left) erase(name);
  }

 private:
  struct Cell {
    std::uint32_t low = 0;
    std::uint32_t high = 0;
    Vertex slot = kNone;

    Name name() const { return pack(high, low); }
  };

  std::size_t home(Name name) const {
    const std::uint64_t spread = name * 0x9E3779B97F4A7C15ULL;
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::size_t>(Wide{(spread ^ (spread >> 32)) * 0x9E3779B97F4A7C15ULL} * cells_.size() >>
                                    64);
  }
  std::size_t next(std::size_t cell) const { return cell + 1 == cells_.size() ? 0 : cell + 1; }

  // Shifts the following entries back, so that endless churn leaves no tombstones.
  void erase(Name name) {
    const auto distance = [&](std::size_t from, std::size_t to) {
      return to >= from ? to - from : to + cells_.size() - from;
    };
    std::size_t hole = locate(name);
    for (std::size_t cell = next(hole); cells_[cell].slot != kNone; cell = next(cell)) {
      if (distance(home(cells_[cell].name()), cell) < distance(hole, cell)) continue;
      cells_[hole] = cells_[cell];
      hole = cell;
    }
    cells_[hole] = {};
  }

  std::size_t locate(Name name) const {
    std::size_t cell = home(name);
    while (cells_[cell].name() != name && cells_[cell].slot != kNone) cell = next(cell);
    return cell;
  }

  Array<Cell> cells_;
};

}  // namespace shoal
