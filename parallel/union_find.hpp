// Disjoint sets that any number of threads can unite at once, without locks.
#pragma once

#include <cstdint>

#include "parallel/atomics.hpp"
#include "parallel/loops.hpp"

namespace shoal {

class UnionFind {
 public:
  using Item = std::uint32_t;

  UnionFind(const Executor& executor, Item size)
      : parent_(tabulate(executor, size, [](Item v) { return v; })) {}

  Item root(Item v) {
    for (Item up = atomics::load(parent_[v]); up != v;) {
      const Item above = atomics::load(parent_[up]);
      if (above != up) atomics::store(parent_[v], above);
      v = up;
      up = above;
    }
    return v;
  }

  bool is_root(Item v) const { return atomics::load(parent_[v]) == v; }

  // The smaller root wins, so the result does not depend on timing.
  void unite(Item a, Item b) {
    for (a = root(a), b = root(b); a != b; a = root(a), b = root(b)) {
      const auto [low, high] = std::minmax(a, b);
      if (atomics::exchange_if(parent_[high], high, low) == high) return;
    }
  }

  // Asks for the ancestor so many steps up. Those below it are read, and should have been asked for earlier.
  void prefetch(Item v, int steps_up) const {
    for (; steps_up > 0; --steps_up) v = atomics::load(parent_[v]);
    prefetch_line(&parent_[v]);
  }

 private:
  Array<Item> parent_;
};

}  // namespace shoal
