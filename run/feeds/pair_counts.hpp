// How many contacts each pair has in a window. Sums of fractions do not come back to zero, so this is what
// tells when an edge ends.
#pragma once

#include <span>
#include <vector>

#include "core/graph/graph.hpp"
#include "run/cohort.hpp"

namespace shoal {

class PairCounts {
 public:
  PairCounts() = default;

  // From the graph of the same contacts, and what by_edge() has returned. Throws Archive::Unsound.
  PairCounts(const Executor& executor, const Graph& graph, std::span<const std::uint32_t> counts);

  // Ascending by pair.
  Array<std::uint32_t> by_edge(const Executor& executor) const;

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

  Array<std::size_t> block_starts() const;

  // By the smaller end, and each ascending.
  std::vector<Array<Entry>> blocks_;
};

}  // namespace shoal
