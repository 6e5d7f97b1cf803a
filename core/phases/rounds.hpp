// Parallel moves with the same result at any thread count, by synchronous sub-rounds (Gottesbüren and
// Hamann 2022). Vertices are dealt into rounds by a hash. Those of a round all decide against the same
// frozen state, and only then are their moves made.
#pragma once

#include <algorithm>
#include <span>

#include "core/types.hpp"
#include "parallel/sort.hpp"

namespace shoal {

struct Move {
  Vertex vertex;
  Label from;
  Label to;
};

struct Rounds {
  std::size_t count;
  // Vertices in a task.
  std::size_t grain;
  // All rounds are of one size. Otherwise a vertex's lot is the number of its round.
  bool are_even = false;
};

// Orders `vertices` by lot(v). For each round, calls decide(the round's vertices, range, moves) on all
// threads, and then commit(moves) once, with the moves in the order of their vertices.
template <class Lot, class Decide, class Commit>
void run_in_rounds(const Executor& executor, std::span<const Vertex> vertices, Rounds rounds, const Lot& lot,
                   const Decide& decide, const Commit& commit) {
  const auto vertex = [&](std::size_t i) { return vertices[i]; };
  const Array<Vertex> order = sorted(executor, vertices.size(), vertex, lot);
  const Vertex* begin = order.begin();
  for (std::size_t round = 0; round < rounds.count; ++round) {
    const Vertex* end = rounds.are_even ? order.begin() + order.size() * (round + 1) / rounds.count
                                        : std::ranges::upper_bound(begin, order.end(), round, {}, lot);
    const std::span<const Vertex> deciding(std::exchange(begin, end), end);
    commit(collect<Move>(executor, deciding.size(), finer_grain(executor, deciding.size(), rounds.grain),
                         [&](Range range, Array<Move>& moves) {
                           moves.reserve(range.end - range.begin);
                           decide(deciding, range, moves);
                         }));
  }
}

}  // namespace shoal
