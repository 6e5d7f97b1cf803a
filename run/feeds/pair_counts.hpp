// How many contacts each pair has in a window. Sums of fractions do not come back to zero, so this is what
// tells when an edge ends.
#pragma once

#include <span>
#include <vector>

#include "run/cohort.hpp"

namespace shoal {

class PairCounts {
 public:
  void change(const Executor& executor, std::span<const Contact> entering, std::span<const Contact> leaving);
  bool has(Vertex u, Vertex v) const;

 private:
  // Few enough that one change does not cost much.
  static constexpr Vertex kVerticesInBlock = 128;

  struct Entry {
    Vertex smaller;
    Vertex larger;
    // A loss wraps around.
    std::uint32_t count;

    std::uint64_t pair() const { return pack(smaller, larger); }
  };

  // By the smaller end, and each ascending.
  std::vector<Array<Entry>> blocks_;
};

}  // namespace shoal
