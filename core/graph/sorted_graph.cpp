#include "core/graph/sorted_graph.hpp"

#include <utility>

namespace shoal {

SortedGraph::SortedGraph(const Executor& executor, const Graph& graph)
    : rows_(graph.slots()), targets_(graph.arc_count()) {
  const auto size = [&](Vertex v) { return graph.row_size(v); };
  scan(executor, slots(), size, [&](Vertex v, std::size_t offset) { rows_[v].offset = offset; });
  for_each_index(executor, slots(), kMediumGrain, [&](Vertex v) {
    Vertex* begin = targets_.begin() + rows_[v].offset;
    Vertex* end = std::ranges::remove_copy(graph.neighbours(v), begin, v).out;
    rows_[v] = {rows_[v].offset, static_cast<std::uint32_t>(end - begin), size(v)};
  });
}

std::uint32_t SortedGraph::position_of(Vertex v, Vertex target) const {
  const std::span<const Vertex> row = neighbours(v);
  const auto found = std::ranges::lower_bound(row, target);
  return found != row.end() && *found == target ? static_cast<std::uint32_t>(found - row.begin()) : kNone;
}

void SortedGraph::link(Vertex u, Vertex v) {
  insert(u, v);
  insert(v, u);
}

void SortedGraph::unlink(Vertex u, Vertex v) {
  erase(u, v);
  erase(v, u);
}

void SortedGraph::insert(Vertex v, Vertex target) {
  Row& row = rows_[v];
  if (row.size == row.capacity) {
    std::size_t pool_end = targets_.size();
    const Row place = places_.take_place(row.size + 1, pool_end);
    targets_.resize(pool_end);
    std::ranges::copy(neighbours(v), targets_.begin() + place.offset);
    places_.free_place(std::exchange(row, {place.offset, row.size, place.capacity}));
  }
  Vertex* end = targets_.begin() + row.offset + row.size++;
  Vertex* at = std::lower_bound(targets_.begin() + row.offset, end, target);
  std::copy_backward(at, end, end + 1);
  *at = target;
}

void SortedGraph::erase(Vertex v, Vertex target) {
  Row& row = rows_[v];
  Vertex* begin = targets_.begin() + row.offset;
  Vertex* at = begin + position_of(v, target);
  std::copy(at + 1, begin + row.size, at);
  if (--row.size == 0) places_.free_place(std::exchange(row, {}));
}

}  // namespace shoal
