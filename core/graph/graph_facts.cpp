// A graph to and from plain data, which has each edge only under its smaller end.
#include <cmath>

#include "core/graph/graph.hpp"
#include "core/graph/row_merge.hpp"

namespace shoal {
namespace {

// A small whole weight up to this shares the bytes of its target.
constexpr std::uint64_t kLargestInlineWeight = 3;
constexpr int kInlineWeightBits = 2;

Array<char> pack_rows(const Graph& graph, WeightKind kind, Vertex first, Vertex last, Array<char>& buffer) {
  std::size_t arcs = 0;
  for (Vertex v = first; v < last; ++v) arcs += graph.row_size(v);
  buffer.resize((last - first + 2 * arcs) * kLongestVarint);
  VarintWriter out(buffer.data());
  for (Vertex v = first; v < last; ++v) {
    const std::span<const Vertex> row = graph.neighbours(v);
    const std::uint32_t size = graph.row_size(v);
    std::uint32_t at = count_below(row.data(), size, v);
    out.put(std::uint64_t{size - at} << 1 | (graph.declared(v) ? 1U : 0U));
    for (Vertex least = v; at < size; least = row[at++] + 1) {
      const std::uint64_t gap = row[at] - least;
      if (kind != WeightKind::kSmallWhole) {
        out.put(gap);
        if (kind != WeightKind::kUnit) out.put_real(graph.weight_at(v, at));
        continue;
      }
      const auto weight = static_cast<std::uint32_t>(graph.weight_at(v, at));
      out.put(gap << kInlineWeightBits | (weight <= kLargestInlineWeight ? weight : 0));
      if (weight > kLargestInlineWeight) out.put(weight);
    }
  }
  return Array<char>(std::span<const char>(buffer.data(), out.end()));
}

// Each chunk is read three times, which is cheaper than holding it unpacked: to count the mirror images of
// its edges, to deal those out to their chunks, and to lay out its rows.
template <class Weight>
class GraphUnpacker {
 public:
  GraphUnpacker(const Executor& executor, const GraphFacts& facts)
      : executor_(executor),
        facts_(facts),
        chunks_(facts.chunks.size()),
        parts_(std::min(chunks_, 4 * static_cast<std::size_t>(executor.threads()))),
        rows_(facts.slots),
        declared_(facts.slots) {}

  Graph run() && {
    count();
    for_each_chunk([&](std::size_t chunk, std::size_t* cursors) {
      for_each_edge(chunk, [&](Vertex u, Vertex v, Weight weight) {
        if (u != v) mirrors_[cursors[v / GraphFacts::kRowsInChunk]++] = {v, u, weight};
      });
    });
    ArcStore arcs(static_cast<WeightKind>(facts_.weight_kind), arc_starts_.back());
    executor_.run(chunks_,
                  [&](std::size_t chunk, int /*worker*/) { lay_out(chunk, arcs.columns<Weight>()); });
    mirrors_ = {};
    return {executor_, std::move(rows_), std::move(arcs), TickScale(facts_.tick_exponent),
            std::move(declared_)};
  }

 private:
  struct Mirror {
    Vertex source;
    Vertex target;
    [[no_unique_address]] Weight weight;
  };

  static Vertex first_row(std::size_t chunk) { return static_cast<Vertex>(chunk * GraphFacts::kRowsInChunk); }
  Vertex end_row(std::size_t chunk) const {
    return chunk + 1 == chunks_ ? facts_.slots : first_row(chunk + 1);
  }

  // Calls visit(chunk, the cursors of its part of the chunks).
  template <class Visit>
  void for_each_chunk(const Visit& visit) {
    executor_.run(parts_, [&](std::size_t part, int /*worker*/) {
      for (std::size_t chunk = chunks_ * part / parts_; chunk < chunks_ * (part + 1) / parts_; ++chunk)
        visit(chunk, &cursors_[part * chunks_]);
    });
  }

  // Also leaves each row's number of edges as its capacity.
  template <class Visit>
  void for_each_edge(std::size_t chunk, const Visit& visit) {
    VarintReader in(facts_.chunks[chunk]);
    for (Vertex u = first_row(chunk); u < end_row(chunk); ++u) {
      const std::uint64_t head = in.get();
      Archive::require(head >> 1 <= facts_.chunks[chunk].size());
      declared_[u] = head & 1;
      rows_[u].capacity = static_cast<std::uint32_t>(head >> 1);
      std::uint64_t least = u;
      for (std::uint64_t left = head >> 1; left > 0; --left) {
        std::uint64_t gap = in.get();
        Weight weight{};
        if constexpr (std::same_as<Weight, std::uint32_t>) {
          weight =
              static_cast<Weight>((gap & kLargestInlineWeight) != 0 ? gap & kLargestInlineWeight : in.get());
          gap >>= kInlineWeightBits;
        } else if constexpr (std::same_as<Weight, double>) {
          weight = in.get_real();
        }
        if constexpr (!std::same_as<Weight, UnitWeight>) Archive::require(weight > 0);
        Archive::require(gap < facts_.slots - least);
        least += gap + 1;
        visit(u, static_cast<Vertex>(least - 1), weight);
      }
    }
    Archive::require(in.came_out_even());
  }

  void count() {
    cursors_.resize(parts_ * chunks_, 0);
    arc_starts_.resize(chunks_ + 1, 0);
    mirror_starts_.resize(chunks_ + 1, 0);
    for_each_chunk([&](std::size_t chunk, std::size_t* counts) {
      std::size_t edges = 0;
      for_each_edge(chunk, [&](Vertex u, Vertex v, Weight /*weight*/) {
        counts[v / GraphFacts::kRowsInChunk] += u != v ? 1 : 0;
        ++edges;
      });
      arc_starts_[chunk + 1] = edges;
    });
    for (std::size_t chunk = 0, placed = 0; chunk < chunks_; ++chunk) {
      for (std::size_t part = 0; part < parts_; ++part)
        placed += std::exchange(cursors_[part * chunks_ + chunk], placed);
      mirror_starts_[chunk + 1] = placed;
      arc_starts_[chunk + 1] += arc_starts_[chunk] + placed - mirror_starts_[chunk];
    }
    mirrors_ = to_be_filled<Mirror>(executor_, mirror_starts_.back());
  }

  void lay_out(std::size_t chunk, ArcColumns<Weight> arcs) {
    const std::span<const Mirror> mirrors(mirrors_.begin() + mirror_starts_[chunk],
                                          mirrors_.begin() + mirror_starts_[chunk + 1]);
    for (const Mirror& mirror : mirrors) ++rows_[mirror.source].capacity;
    std::size_t offset = arc_starts_[chunk];
    for (Vertex v = first_row(chunk); v < end_row(chunk); ++v)
      rows_[v] = {std::exchange(offset, offset + rows_[v].capacity), 0, rows_[v].capacity};
    const auto append = [&](Vertex source, Vertex target, Weight weight) {
      const std::size_t at = rows_[source].offset + rows_[source].size++;
      arcs.targets[at] = target;
      if constexpr (ArcColumns<Weight>::kHasWeights) arcs.weights[at] = weight;
    };
    for (const Mirror& mirror : mirrors) append(mirror.source, mirror.target, mirror.weight);
    for_each_edge(chunk, append);
    for (Vertex v = first_row(chunk); v < end_row(chunk); ++v) rows_[v].capacity = rows_[v].size;
  }

  const Executor& executor_;
  const GraphFacts& facts_;
  std::size_t chunks_;
  std::size_t parts_;
  Array<Row> rows_;
  Array<std::uint8_t> declared_;
  // For each part of the chunks and each chunk, where the next mirror image from the one to the other goes.
  Array<std::size_t> cursors_;
  Array<Mirror> mirrors_;
  Array<std::size_t> mirror_starts_;
  Array<std::size_t> arc_starts_;
};

}  // namespace

Graph::Graph(const Executor& executor, Array<Row> rows, ArcStore arcs, TickScale scale,
             Array<std::uint8_t> declared)
    : rows_(std::move(rows)),
      degrees_(rows_.size()),
      declared_(std::move(declared)),
      ever_declared_(std::ranges::any_of(declared_, std::identity{})),
      arcs_(std::move(arcs)),
      scale_(scale) {
  const bool is_wide = arcs_.kind() > WeightKind::kSmallWhole;
  const double volume = sum(executor, arcs_.size(), [&](std::size_t arc) {
    return is_wide ? scale_.unrounded(arcs_.weight(arc)) : arcs_.weight(arc);
  });
  Archive::require(volume < 0x1p53 && (is_wide || scale_.exponent() == 0));
  recount(executor);
}

Graph::Graph(const Executor& executor, const GraphFacts& facts) {
  const auto kind = static_cast<WeightKind>(facts.weight_kind);
  std::size_t bytes = 0;
  for (const Array<char>& chunk : facts.chunks) bytes += chunk.size();
  Archive::require(std::abs(std::int64_t{facts.tick_exponent}) < 2040 && kind <= WeightKind::kFractional &&
                   facts.slots < kNone && facts.slots <= bytes &&
                   facts.chunks.size() ==
                       (std::size_t{facts.slots} + GraphFacts::kRowsInChunk - 1) / GraphFacts::kRowsInChunk);
  *this = ArcStore(kind).with_columns(
      [&]<class Columns>(Columns) { return GraphUnpacker<typename Columns::Weight>(executor, facts).run(); });
}

GraphFacts Graph::facts(const Executor& executor) const {
  GraphFacts facts{scale_.exponent(), static_cast<std::uint8_t>(arcs_.kind()), slots(), {}};
  facts.chunks.resize((std::size_t{slots()} + GraphFacts::kRowsInChunk - 1) / GraphFacts::kRowsInChunk);
  PerWorker<Array<char>> buffers(executor);
  executor.run(facts.chunks.size(), [&](std::size_t chunk, int worker) {
    const auto first = static_cast<Vertex>(chunk * GraphFacts::kRowsInChunk);
    facts.chunks[chunk] =
        pack_rows(*this, arcs_.kind(), first, first + std::min(GraphFacts::kRowsInChunk, slots() - first),
                  buffers[worker]);
  });
  return facts;
}

}  // namespace shoal
