// A weighted, undirected graph: CSR with room for change.
//
// The rows lie in one pool, and each is contiguous and ascending, so a reader pays nothing for the graph
// being dynamic. A few changes are made in place, and a row that outgrows its place moves to the end of the
// pool. Many changes are merged with all the rows in one pass, which also packs them again.
#pragma once

#include <optional>
#include <span>

#include "core/facts.hpp"
#include "core/graph/arc_store.hpp"
#include "core/graph/batch.hpp"
#include "core/graph/row_view.hpp"
#include "core/graph/traits.hpp"
#include "core/graph/weight_edits.hpp"

namespace shoal {

class Graph {
 public:
  Graph() = default;

  // Takes finished rows. Each edge must be in the rows of both its ends; a self-loop is there once. Rows
  // must be ascending before the graph is changed, saved or asked for a weight().
  Graph(const Executor& executor, Array<Row> rows, ArcStore arcs);

  // The same where the weights are ticks already, and the degrees and the number of self-loops are known.
  Graph(const Executor& executor, Array<Row> rows, ArcStore arcs, Array<Ticks> degrees, std::size_t loops);

  // The same from rows that fill `arcs`, with a given scale and declared vertices. Throws Archive::Unsound if
  // the scale is too fine.
  Graph(const Executor& executor, Array<Row> rows, ArcStore arcs, TickScale scale,
        Array<std::uint8_t> declared);

  // Throws Archive::Unsound.
  Graph(const Executor& executor, const GraphFacts& facts);

  Vertex slots() const { return static_cast<Vertex>(rows_.size()); }
  std::size_t vertex_count() const { return counts_.vertices; }
  std::size_t edge_count() const { return (counts_.arcs + counts_.loops) / 2; }
  std::size_t arc_count() const { return counts_.arcs; }

  // The sum of all degrees: 2m.
  Ticks volume() const { return counts_.volume; }
  const TickScale& scale() const { return scale_; }
  // No weight is stored, and each edge has one tick.
  bool is_unweighted() const { return arcs_.kind() == WeightKind::kUnit; }

  // The targets of all rows, with the spare room between them.
  std::span<const Vertex> pool() const { return {arcs_.targets(), arcs_.size()}; }

  bool declared(Vertex v) const { return ever_declared_ && v < slots() && declared_[v] != 0; }
  bool has_had_declared() const { return ever_declared_; }
  bool present(Vertex v) const { return row_size(v) > 0 || declared(v); }
  std::uint32_t row_size(Vertex v) const { return v < slots() ? rows_[v].size : 0; }

  // How many arcs fit in its place.
  std::uint32_t row_capacity(Vertex v) const { return v < slots() ? rows_[v].capacity : 0; }

  // A self-loop counts twice.
  Ticks degree(Vertex v) const { return degrees_[v]; }

  const Traits& traits() const { return traits_; }
  Traits& traits() { return traits_; }
  // Without its self-loop.
  Masses masses(Vertex v) const { return traits_.masses_of(v, degrees_[v]); }
  // The ticks of a weight of 1.
  double unit_ticks() const { return scale_.unrounded(traits_.unit()); }

  std::span<const Vertex> neighbours(Vertex v) const {
    return {arcs_.targets() + rows_[v].offset, rows_[v].size};
  }

  // As for_each_arc() would give them.
  Ticks ticks_at(Vertex v, std::uint32_t position) const { return scale_(weight_at(v, position)); }

  // The weight of the edge to neighbours(v)[position].
  double weight_at(Vertex v, std::uint32_t position) const {
    return arcs_.weight(rows_[v].offset + position);
  }

  // Zero when there is no such edge.
  double weight(Vertex u, Vertex v) const;

  // Calls visit(neighbour, ticks).
  template <class Visit>
  [[gnu::always_inline]] void for_each_arc(Vertex v, Visit visit) const {
    for_each_arc(v, 0, rows_[v].size, visit);
  }

  // The same, for the positions from `first` up to `last`.
  template <class Visit>
  [[gnu::always_inline]] void for_each_arc(Vertex v, std::size_t first, std::size_t last, Visit visit) const {
    view().for_each_arc(v, first, last, visit);
  }

  RowView view() const { return {rows_.data(), degrees_.data(), arcs_, scale_, counts_.loops > 0}; }

  // Reaching a row takes two dependent cache misses. Ask for the vertex first, and for its arcs later.
  void prefetch_vertex(Vertex v) const {
    prefetch_line(rows_.data() + v);
    prefetch_line(degrees_.data() + v);
  }
  void prefetch_degree(Vertex v) const { prefetch_line(degrees_.data() + v); }
  void prefetch_row(Vertex v) const { prefetch_line(rows_.data() + v); }
  void prefetch_presence(Vertex v) const {
    prefetch_line(rows_.data() + v);
    if (ever_declared_) prefetch_line(declared_.data() + v);
  }
  void prefetch_targets(Vertex v) const {
    prefetch_line(arcs_.targets() + rows_[v].offset);
    prefetch_line(arcs_.targets() + rows_[v].offset + rows_[v].size);
  }
  void prefetch_arcs(Vertex v) const { arcs_.prefetch(rows_[v].offset); }
  void prefetch_later_weights(Vertex v) const {
    arcs_.prefetch_later_weights(rows_[v].offset, rows_[v].size);
  }

  // Makes a delta from net_batch() come true, at a cost that follows its size. If the volume moves far
  // enough, scale() changes, and with it every value in ticks. A listener hears of ticks by the scale from
  // before, so with one the changes must be within its range.
  void apply(const Executor& executor, const Delta& delta, std::optional<DeltaListener> listener = {});

  // Whether they are many, and can be counted in the present ticks.
  bool can_absorb(const WeightEdits& edits) const;

  // In place of netting and applying them, if it can. Returns how many edges have changed.
  std::size_t absorb(const Executor& executor, const WeightEdits& edits, DeltaListener listener);

  // Keeps these vertices, which must have slots, present even without edges.
  void declare(std::span<const Vertex> vertices);

  // Multiplies every weight by 2^exponent, which leaves their ticks as they are unless they underflow.
  void shift_weights(const Executor& executor, int exponent);

  // For a graph that was made from rows in no order.
  void sort_rows(const Executor& executor);

  GraphFacts facts(const Executor& executor) const;

 private:
  struct Counts {
    std::size_t vertices = 0;
    std::size_t arcs = 0;
    std::size_t loops = 0;
    Ticks volume = 0;

    // Differences wrap around, and come right in the sum.
    Counts operator+(const Counts& other) const {
      return {vertices + other.vertices, arcs + other.arcs, loops + other.loops, volume + other.volume};
    }
  };

  template <class Stored>
  class Absorber;
  class Applier;

  // Fills a store with the new rows of a block, and sets their Rows to their places in it.
  using BlockMerger = FunctionRef<Counts(Range rows, ArcStore& out)>;

  bool scale_suits(WeightKind kind, double volume) const;
  bool outgrows_small_weights(const Executor& executor, const WeightEdits& edits) const;
  void choose_scale(const Executor& executor);
  void recount(const Executor& executor);
  void rescale(const Executor& executor);
  void add_slots_up_to(Vertex slots);

  static int block_bits(const Executor& executor);
  bool is_worth_rewriting(std::size_t changed_arcs) const;
  void rewrite(const Executor& executor, BlockMerger merge);

  Array<Row> rows_;
  Array<Ticks> degrees_;
  Array<std::uint8_t> declared_;
  // If not, looking is a cache miss for nothing.
  bool ever_declared_ = false;
  ArcStore arcs_;
  TickScale scale_;
  Counts counts_;
  Traits traits_;
};

}  // namespace shoal
