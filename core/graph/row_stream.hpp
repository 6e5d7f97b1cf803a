// Reading rows with the cache misses spread out. What a kernel looks up for a neighbour lies anywhere
// in memory. Asking for a whole row's worth at once stalls the processor, so the rows to come are laid
// end to end, and the kernel asks for one later arc as it works on each present one.
#pragma once

#include <array>
#include <utility>

#include "core/graph/graph.hpp"

namespace shoal {

// A place in the stream. It must be advanced no more often than the row has arcs.
class Lookahead {
 public:
  static constexpr std::size_t kFar = 32;
  static constexpr std::size_t kNear = 16;

  explicit Lookahead(const Vertex* targets) : targets_(targets), stride_(1) {}

  // Sees only vertex 0.
  Lookahead() : targets_(kZeros.data()), stride_(0) {}

  // Neighbours of vertices that are still to come. What was asked for at far() has arrived by near().
  Vertex far() const { return targets_[kFar]; }
  Vertex near() const { return targets_[kNear]; }
  bool is_idle() const { return stride_ == 0; }
  void advance() { targets_ += stride_; }

 private:
  static constexpr std::array<Vertex, kFar + 1> kZeros{};

  const Vertex* targets_;
  std::size_t stride_;
};

// The rows of vertex_at(begin), vertex_at(begin + 1) and so on up to `end`, each to be asked for in turn.
template <class VertexAt>
class RowStream {
 public:
  RowStream(const Graph& graph, std::size_t begin, std::size_t end, VertexAt vertex_at,
            Array<Vertex>& scratch)
      : graph_(graph), vertex_at_(vertex_at), targets_(scratch), at_(begin), block_end_(begin), end_(end) {}

  [[gnu::always_inline]] Lookahead next() {
    if (graph_.slots() <= kCachedVertices) return {};
    if (at_ == block_end_) lay_out_block();
    return Lookahead(std::exchange(cursor_, cursor_ + graph_.neighbours(vertex_at_(at_++)).size()));
  }

  void skip_to(std::size_t at) { at_ = block_end_ = at; }

 private:
  // What is looked up for so few stays in cache anyway.
  static constexpr Vertex kCachedVertices = 1 << 15;
  // Few enough that the rows are still in the nearest caches when their turn comes.
  static constexpr std::size_t kArcsInBlock = 4096;

  void lay_out_block() {
    // Or every thread would come to hold room for the largest hub.
    if (targets_.size() > 4 * kArcsInBlock) targets_ = {};
    targets_.clear();
    for (; block_end_ < end_ && targets_.size() < kArcsInBlock; ++block_end_) {
      if (block_end_ + 24 < end_) graph_.prefetch_row(vertex_at_(block_end_ + 24));
      if (block_end_ + 12 < end_) graph_.prefetch_arcs(vertex_at_(block_end_ + 12));
      targets_.append(graph_.neighbours(vertex_at_(block_end_)));
    }
    if (!targets_.empty()) targets_.resize(targets_.size() + Lookahead::kFar, targets_.back());
    cursor_ = targets_.data();
  }

  const Graph& graph_;
  VertexAt vertex_at_;
  Array<Vertex>& targets_;
  const Vertex* cursor_ = nullptr;
  std::size_t at_;
  std::size_t block_end_;
  std::size_t end_;
};

// The rows of the slots from `begin` up to `end`.
inline auto rows_of_slots(const Graph& graph, std::size_t begin, std::size_t end, Array<Vertex>& scratch) {
  return RowStream(
      graph, begin, end, [](std::size_t v) { return static_cast<Vertex>(v); }, scratch);
}

}  // namespace shoal
