// Reading rows with the cache misses spread out. What a kernel looks up for a neighbour lies anywhere
// in memory. Asking for a whole row's worth at once stalls the processor, so the rows to come are laid
// end to end, unless they lie so already, and the kernel asks for one later arc as it works on each present
// one.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "core/graph/graph.hpp"

namespace shoal {

// A place in the stream. It must be advanced no more often than the row has arcs.
class Lookahead {
 public:
  static constexpr std::size_t kFar = 32;
  static constexpr std::size_t kNear = 16;

  // The spare room between a graph's rows may hold anything, so nothing beyond vertex `last` is given out.
  Lookahead(const Vertex* targets, Vertex last) : targets_(targets), stride_(1), last_(last) {}

  // Sees only vertex 0.
  Lookahead() : targets_(kZeros.data()), stride_(0), last_(0) {}

  // Neighbours of vertices that are still to come. What was asked for at far() has arrived by near().
  Vertex far() const { return std::min(targets_[kFar], last_); }
  Vertex near() const { return std::min(targets_[kNear], last_); }
  bool is_idle() const { return stride_ == 0; }
  void advance() { targets_ += stride_; }
  // The same for one that is not idle.
  void advance_along() { ++targets_; }

 private:
  static constexpr std::array<Vertex, kFar + 1> kZeros{};

  const Vertex* targets_;
  std::uint32_t stride_;
  Vertex last_;
};

// The rows of vertex_at(begin), vertex_at(begin + 1) and so on up to `end`, each to be asked for in turn.
template <class VertexAt>
class RowStream {
 public:
  RowStream(const Graph& graph, std::size_t begin, std::size_t end, VertexAt vertex_at,
            Array<Vertex>& scratch)
      : graph_(graph),
        vertex_at_(vertex_at),
        targets_(scratch),
        at_(begin),
        block_end_(begin),
        end_(end),
        is_idle_(graph.slots() <= kCachedVertices || is_local()),
        is_dense_(begin < end && vertex_at(end - 1) - vertex_at(begin) <= (end - begin) / 8 * 9) {}

  [[gnu::always_inline]] Lookahead next() {
    if (is_idle_) {
      if (++at_ + 4 < end_) graph_.prefetch_arcs(vertex_at_(at_ + 4));
      return {};
    }
    if (!is_dense_ && at_ == block_end_) lay_out_block();
    const std::span<const Vertex> row = graph_.neighbours(vertex_at_(at_++));
    if (!is_dense_) return {std::exchange(cursor_, cursor_ + row.size()), graph_.slots() - 1};
    if (room_from(row, graph_.pool()) < row.size() + Lookahead::kFar) return {};
    return {row.data(), graph_.slots() - 1};
  }

  void skip_to(std::size_t at) { at_ = block_end_ = at; }

 private:
  // What is looked up for so few stays in cache anyway.
  static constexpr Vertex kCachedVertices = 1 << 15;
  // Few enough that the rows are still in the nearest caches when their turn comes.
  static constexpr std::size_t kArcsInBlock = 4096;

  // Whether a sample of the arcs lead to vertices with nearby numbers, as in a web crawl. Then what is looked
  // up is in cache already, and laying out rows would be pure cost.
  bool is_local() const {
    constexpr std::size_t kSamples = 8;
    if (end_ - at_ < 8 * kSamples) return false;
    std::size_t far = 0;
    for (std::size_t sample = 0; sample < kSamples && far < 2; ++sample) {
      const Vertex v = vertex_at_(at_ + (end_ - at_) * sample / kSamples);
      const std::span<const Vertex> row = graph_.neighbours(v);
      if (row.empty()) continue;
      const Vertex u = row[row.size() * (2 * sample + 1) / (2 * kSamples)];
      far += std::max(u, v) - std::min(u, v) > kCachedVertices / 4 ? 1 : 0;
    }
    return far < 2;
  }

  static std::size_t room_from(std::span<const Vertex> row, std::span<const Vertex> pool) {
    return static_cast<std::size_t>(pool.data() + pool.size() - row.data());
  }

  // A copy of a fixed size needs no call and no branch. What it takes beyond the row is never read.
  [[gnu::always_inline]] void append_row(std::span<const Vertex> row, std::span<const Vertex> pool) {
    constexpr std::size_t kShortRow = 8;
    if (row.size() > kShortRow || room_from(row, pool) < kShortRow) return targets_.append(row);
    targets_.reserve(targets_.size() + kShortRow);
    std::memcpy(targets_.end(), row.data(), kShortRow * sizeof(Vertex));
    targets_.resize(targets_.size() + row.size());
  }

  [[gnu::noinline]] void lay_out_block() {
    // Or every thread would come to hold room for the largest hub.
    if (targets_.size() > 4 * kArcsInBlock) targets_ = {};
    targets_.clear();
    const bool has_loops = graph_.view().has_loops();
    const std::span<const Vertex> pool = graph_.pool();
    std::size_t at = block_end_;
    for (std::size_t arcs = 0; at < end_ && arcs < kArcsInBlock; ++at) {
      const std::span<const Vertex> row = graph_.neighbours(vertex_at_(at));
      arcs += row.size();
      if (at + 24 < end_) graph_.prefetch_row(vertex_at_(at + 24));
      if (at + 12 < end_) graph_.prefetch_arcs(vertex_at_(at + 12));
      if (has_loops) graph_.prefetch_degree(vertex_at_(at));
      graph_.prefetch_later_weights(vertex_at_(at));
      append_row(row, pool);
    }
    block_end_ = at;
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
  bool is_idle_;
  // Nearly every vertex of a stretch, whose rows follow each other in the graph itself.
  bool is_dense_;
};

// The rows of the slots from `begin` up to `end`.
inline auto rows_of_slots(const Graph& graph, std::size_t begin, std::size_t end, Array<Vertex>& scratch) {
  return RowStream(
      graph, begin, end, [](std::size_t v) { return static_cast<Vertex>(v); }, scratch);
}

}  // namespace shoal
