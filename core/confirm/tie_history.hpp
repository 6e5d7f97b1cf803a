// Everyone's ties, with the days on which each was used. The graph is made from this, and follows it.
//
// Rows are ascending, and lie end to end in blocks of a few hundred. A new day rewrites every block, and
// further contacts on that day only their own.
#pragma once

#include <span>
#include <vector>

#include "core/confirm/facts.hpp"
#include "core/confirm/tie.hpp"
#include "core/graph/graph.hpp"

namespace shoal::confirm {

// Days and flags to add to the tie of `u` and `v`, as `u` sees it. That revives a tie which has ended, unless
// they are kEnded alone. No bits at all remove the tie.
struct TieEdit {
  Vertex u;
  Vertex v;
  TieBits bits;
};

class TieHistory {
 public:
  // With direction, the graph has two ends for each vertex, as in direction.hpp. A tie then has its weight in
  // each direction in which it has been used.
  TieHistory(TieWeights::Rule rule, bool is_directed) : weights_(rule), is_directed_(is_directed) {}

  Vertex slots() const { return slots_; }
  std::size_t arc_count() const;

  std::span<const Tie> ties_of(Vertex v) const {
    if (v >= slots_) return {};
    const Block& block = blocks_[v / kRowsInBlock];
    return {block.ties.begin() + block.starts[v % kRowsInBlock],
            block.ties.begin() + block.starts[v % kRowsInBlock + 1]};
  }
  // What a tie would weigh had no confirmed change ended it, and those of its days that count.
  double weight_of(const Tie& tie) const {
    return static_cast<double>(weights_.of(tie.bits() & ~kEnded, last_days(window_))) / TieWeights::kUnit;
  }
  Days days_of(const Tie& tie) const { return tie.days() & last_days(window_); }

  // Reaching a row takes two dependent cache misses. Ask for its place first, and for its ties later.
  void prefetch_place(Vertex v) const {
    const Block& block = blocks_[v / kRowsInBlock];
    prefetch_line(&block.ties);
    prefetch_line(&block.starts[v % kRowsInBlock + 1]);
  }
  void prefetch_ties(Vertex v) const;

  struct Outcome {
    // What the graph must undergo, ascending by edge.
    Array<WeightEdit> changes;
    // Those who have lost their last tie.
    Array<Vertex> forgotten;
    // Contacts that were not known, by age.
    std::array<std::uint64_t, kDaysKept> added{};
  };

  // Lets days pass, and then makes the edits, whose ends must be below `slots`. From now on, the last
  // `window` days count towards weights.
  Outcome advance(const Executor& executor, std::int64_t days, int window, std::span<const TieEdit> edits,
                  Vertex slots);
  Outcome edit(const Executor& executor, std::span<const TieEdit> edits) {
    return advance(executor, 0, window_, edits, slots_);
  }

  // The graph that all changes so far have led to. Throws Archive::Unsound if it needs more slots.
  Graph graph(const Executor& executor, Vertex slots) const;

  TieFacts facts(const Executor& executor) const;
  // Throws Archive::Unsound.
  void resume(const Executor& executor, TieFacts facts);

 private:
  // This is part of the saved format.
  static constexpr Vertex kRowsInBlock = 256;

  struct Block {
    Array<Tie> ties;
    std::array<std::uint32_t, kRowsInBlock + 1> starts{};

    // For this many ties. Those that it had are lost.
    void make_room(std::size_t size);
    void write(Array<char>& bytes) const;
    // Throws Archive::Unsound.
    void read(std::span<const char> bytes);
  };

  class Rewriter;

  TieWeights weights_;
  bool is_directed_;
  int window_ = 0;
  Vertex slots_ = 0;
  std::vector<Block> blocks_;
};

}  // namespace shoal::confirm
