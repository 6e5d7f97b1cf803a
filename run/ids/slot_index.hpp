// A hash table from ids to slots. A cell holds the id itself, so that finding one is a single cache miss.
#pragma once

#include "io/text/names.hpp"
#include "parallel/atomics.hpp"
#include "parallel/sort.hpp"

namespace shoal {

class SlotIndex {
 public:
  SlotIndex(const Executor& executor, std::size_t room)
      : cells_(filled(executor, room + room / 3 + 16, Cell{})) {}

  // How many ids fit before the owner must build a larger index.
  std::size_t room() const { return cells_.size() / 4 * 3; }

  // A search often runs on into the next cache line.
  void prefetch(Name name) const {
    const std::size_t cell = home(name);
    prefetch_line(&cells_[cell]);
    prefetch_line(&cells_[std::min(cell + 2, cells_.size() - 1)]);
  }

  // kNone if it has no slot.
  Vertex find(Name name) const { return cells_[locate(name)].slot; }

  // False if the id is there already. Several threads may insert at once, the same id too.
  bool insert(Name name, Vertex slot = kNone) {
    for (std::size_t cell = home(name);; cell = next(cell)) {
      Name held = atomics::load(cells_[cell].name);
      if (held == kNoName) held = atomics::exchange_if(cells_[cell].name, kNoName, name);
      if (held == kNoName) cells_[cell].slot = slot;
      if (held == kNoName || held == name) return held == kNoName;
    }
  }

  // In no order.
  Array<Name> names(const Executor& executor) const {
    const Array<std::size_t> used =
        select(executor, cells_.size(), [&](std::size_t cell) { return cells_[cell].name != kNoName; });
    return tabulate(executor, used.size(), [&](std::size_t i) { return cells_[used[i]].name; });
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
            while (gap < end && cells_[gap].name != kNoName) ++gap;
            gap < end ? erase(by_home[i]) : out.push_back(by_home[i]);
          }
        });
    for (const Name name : left) erase(name);
  }

 private:
  struct Cell {
    Name name = kNoName;
    Vertex slot = kNone;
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
    for (std::size_t cell = next(hole); cells_[cell].name != kNoName; cell = next(cell)) {
      if (distance(home(cells_[cell].name), cell) < distance(hole, cell)) continue;
      cells_[hole] = cells_[cell];
      hole = cell;
    }
    cells_[hole] = {};
  }

  std::size_t locate(Name name) const {
    std::size_t cell = home(name);
    while (cells_[cell].name != name && cells_[cell].name != kNoName) cell = next(cell);
    return cell;
  }

  Array<Cell> cells_;
};

}  // namespace shoal
