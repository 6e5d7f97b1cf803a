// A graph to and from plain data, which has each edge only under its smaller end.
#include <cmath>

#include "core/graph/graph.hpp"
#include "core/graph/row_merge.hpp"
#include "parallel/atomics.hpp"

namespace shoal {
namespace {

constexpr Vertex kRowsInChunk = GraphFacts::kRowsInChunk;

// One thread's memory for packing.
struct PackingRoom {
  Array<std::uint64_t> heads;
  std::optional<ArcStore> later_arcs;
  Array<char> bytes;
};

template <class Weight>
Array<char> pack_rows(const Graph& graph, ArcColumns<Weight> pool, Vertex first, Vertex last,
                      PackingRoom& room) {
  std::size_t arcs = 0;
  for (Vertex v = first; v < last; ++v) arcs += graph.row_size(v);
  room.later_arcs->resize(arcs);
  room.heads.resize(last - first);
  const ArcColumns<Weight> later = room.later_arcs->columns<Weight>();
  std::size_t size = 0;
  for (Vertex v = first; v < last; ++v) {
    const std::span<const Vertex> row = graph.neighbours(v);
    const std::span<const Vertex> own = row.subspan(count_below_in_row(row, v));
    room.heads[v - first] = own.size() << 1 | (graph.declared(v) ? 1U : 0U);
    if (row.empty()) continue;
    const ArcColumns<Weight> from = pool + static_cast<std::size_t>(own.data() - pool.targets);
    std::size_t at = 0;
    do {
      (later + size + at).copy_at_once(from + at);
    } while ((at += kArcsAtOnce) < own.size());
    size += own.size();
  }
  if constexpr (ArcColumns<Weight>::kHasWeights) {
    return GraphFacts::pack_chunk<Weight>(room.heads, {later.targets, size}, {later.weights, size},
                                          room.bytes);
  } else {
    return GraphFacts::pack_chunk<std::uint32_t>(room.heads, {later.targets, size}, {}, room.bytes);
  }
}

struct EdgeChunk {
  Vertex first_row = 0;
  Vertex rows = 0;
  std::size_t edges = 0;
  NarrowList heads;
  NarrowList targets;
  NarrowList weights;

  // Fills `sources` with each edge's row within the chunk, so that loops over the edges need no branch.
  void list_sources(Array<std::uint16_t>& sources) const {
    sources.resize(edges + kArcsAtOnce);
    std::uint16_t* out = sources.data();
    for (Vertex row = 0; row < rows; ++row) {
      const std::size_t count = heads[row] >> 1;
      std::size_t at = 0;
      do {
        std::fill_n(out + at, kArcsAtOnce, static_cast<std::uint16_t>(row));
      } while ((at += kArcsAtOnce) < count);
      out += count;
    }
  }
};

std::vector<EdgeChunk> open_chunks(const GraphFacts& facts) {
  const auto kind = static_cast<WeightKind>(facts.weight_kind);
  std::vector<EdgeChunk> chunks(facts.chunks.size());
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    EdgeChunk& chunk = chunks[i];
    VarintReader in(facts.chunks[i]);
    chunk.first_row = static_cast<Vertex>(i * kRowsInChunk);
    chunk.rows = std::min(kRowsInChunk, facts.slots - chunk.first_row);
    chunk.edges = in.get();
    chunk.heads = in.get_narrow(chunk.rows);
    chunk.targets = in.get_narrow(chunk.edges);
    chunk.weights = in.get_narrow(kind == WeightKind::kUnit ? 0 : chunk.edges);
    Archive::require(in.came_out_even() && chunk.edges <= facts.chunks[i].size() &&
                     chunk.heads.width() <= 5 &&
                     (kind != WeightKind::kSmallWhole || chunk.weights.width() <= sizeof(std::uint32_t)));
  }
  return chunks;
}

// The mirror images of the edges are counted, dealt out to the chunks of their rows, and laid out there with
// the chunk's own edges. On the way a weight is a `Carried`.
template <class Weight, class Carried = Weight>
class GraphUnpacker {
 public:
  GraphUnpacker(const Executor& executor, const GraphFacts& facts, std::vector<EdgeChunk> chunks)
      : executor_(executor),
        facts_(facts),
        chunks_(std::move(chunks)),
        parts_(std::min(chunks_.size(), 4 * static_cast<std::size_t>(executor.threads()))),
        declared_(facts.slots),
        sources_(executor) {}

  Graph run() && {
    count();
    for_each_chunk([&](std::size_t chunk, std::size_t* cursors, int worker) {
      deal(chunks_[chunk], cursors, sources_[worker]);
    });
    ArcStore arcs(static_cast<WeightKind>(facts_.weight_kind), arc_starts_.back());
    arcs.take_pages(executor_);
    rows_ = to_be_filled<Row>(executor_, facts_.slots);
    degrees_ = to_be_filled<Ticks>(executor_, kIsWhole ? facts_.slots : 0);
    executor_.run(chunks_.size(), [&](std::size_t chunk, int worker) {
      lay_out(chunk, arcs.columns<Weight>(), sources_[worker]);
    });
    mirrors_ = {};
    if (!kIsWhole)
      return {executor_, std::move(rows_), std::move(arcs), TickScale(facts_.tick_exponent),
              std::move(declared_)};
    Graph graph(executor_, std::move(rows_), std::move(arcs), std::move(degrees_), loops_);
    Archive::require(graph.volume() < Ticks{1} << 53 && facts_.tick_exponent == 0);
    graph.declare(select(executor_, facts_.slots, [&](Vertex v) { return declared_[v] != 0; }));
    return graph;
  }

 private:
  // Then weights are ticks, and the degrees are added up on the way.
  static constexpr bool kIsWhole = !std::same_as<Weight, double>;

  struct Mirror {
    Vertex target;
    // Within its chunk.
    std::uint16_t row;
    Carried weight;
  };

  static Carried weight_at(const EdgeChunk& chunk, std::size_t edge) {
    if constexpr (std::same_as<Weight, UnitWeight>)
      return 1;
    else if constexpr (kIsWhole)
      return static_cast<Carried>(chunk.weights[edge]);
    else
      return std::bit_cast<double>(chunk.weights[edge]);
  }

  // Calls visit(chunk, the cursors of its part of the chunks, worker). Early rows have more edges to later
  // ones, so the parts are cut by edges.
  template <class Visit>
  void for_each_chunk(const Visit& visit) {
    std::vector<std::size_t> before{0};
    for (const EdgeChunk& chunk : chunks_) before.push_back(before.back() + chunk.edges + 1);
    const auto start_of = [&](std::size_t part) {
      return static_cast<std::size_t>(std::ranges::lower_bound(before, before.back() * part / parts_) -
                                      before.begin());
    };
    executor_.run(parts_, [&](std::size_t part, int worker) {
      for (std::size_t chunk = start_of(part), end = start_of(part + 1); chunk < end; ++chunk)
        visit(chunk, &cursors_[part * chunks_.size()], worker);
    });
  }

  // Every edge has one but a self-loop, which is the first of its row.
  void count_mirrors(EdgeChunk chunk, std::size_t* counts) {
    std::size_t edges = 0;
    std::size_t loops = 0;
    for (Vertex row = 0; row < chunk.rows; ++row) {
      const std::uint64_t head = chunk.heads[row];
      declared_[chunk.first_row + row] = head & 1;
      loops += static_cast<std::size_t>(head > 1) &
               static_cast<std::size_t>(chunk.targets[edges] == chunk.first_row + row);
      edges += head >> 1;
      Archive::require(edges <= chunk.edges);
    }
    Archive::require(edges == chunk.edges);
    const std::uint64_t slots = facts_.slots;
    for (std::size_t edge = 0; edge < edges; ++edge) {
      Archive::require(chunk.targets[edge] < slots);
      ++counts[chunk.targets[edge] / kRowsInChunk];
    }
    counts[chunk.first_row / kRowsInChunk] -= loops;
    atomics::add(loops_, loops);
  }

  void count() {
    const std::size_t chunks = chunks_.size();
    cursors_ = filled<std::size_t>(executor_, parts_ * chunks, 0);
    for_each_chunk([&](std::size_t chunk, std::size_t* counts, int /*worker*/) {
      count_mirrors(chunks_[chunk], counts);
    });
    Array<std::size_t> mirrors(chunks, 0);
    const auto for_each_cursor = [&](const auto& visit) {
      for_each_range(executor_, chunks, 1 + kLightGrain / (parts_ + 1), [&](Range range) {
        for (std::size_t part = 0; part < parts_; ++part) {
          for (std::size_t chunk = range.begin; chunk < range.end; ++chunk)
            visit(chunk, cursors_[part * chunks + chunk]);
        }
      });
    };
    for_each_cursor([&](std::size_t chunk, std::size_t& cursor) {
      mirrors[chunk] += std::exchange(cursor, mirrors[chunk]);
    });
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
      mirror_starts_.push_back(mirror_starts_.back() + mirrors[chunk]);
      arc_starts_.push_back(arc_starts_.back() + mirrors[chunk] + chunks_[chunk].edges);
    }
    for_each_cursor([&](std::size_t chunk, std::size_t& cursor) { cursor += mirror_starts_[chunk]; });
    mirrors_ = to_be_filled<Mirror>(executor_, mirror_starts_.back());
  }

  void deal(EdgeChunk chunk, std::size_t* cursors, Array<std::uint16_t>& sources) {
    chunk.list_sources(sources);
    Mirror* mirrors = mirrors_.data();
    std::uint64_t least = 0;
    for (std::size_t edge = 0; edge < chunk.edges; ++edge) {
      const Vertex u = chunk.first_row + sources[edge];
      const auto v = static_cast<Vertex>(chunk.targets[edge]);
      const Carried weight = weight_at(chunk, edge);
      Archive::require(pack(u, v) >= least && u <= v && weight > 0);
      least = pack(u, v) + 1;
      if (u == v) continue;
      Mirror& mirror = mirrors[cursors[v / kRowsInChunk]++];
      mirror = {u, static_cast<std::uint16_t>(v % kRowsInChunk), weight};
      prefetch_next_line(&mirror);
    }
  }

  void lay_out(std::size_t index, ArcColumns<Weight> pool, Array<std::uint16_t>& sources) {
    const EdgeChunk chunk = chunks_[index];
    const std::span<const Mirror> mirrors(mirrors_.begin() + mirror_starts_[index],
                                          mirrors_.begin() + mirror_starts_[index + 1]);
    std::array<std::size_t, kRowsInChunk> next{};
    for (const Mirror& mirror : mirrors) ++next[mirror.row];
    // The arcs are written in no order, and each of their lines would be waited for.
    for (std::size_t at = arc_starts_[index]; at < arc_starts_[index + 1]; at += 8) {
      prefetch_line(pool.targets + at);
      if constexpr (ArcColumns<Weight>::kHasWeights) prefetch_line(pool.weights + at);
    }
    std::size_t offset = arc_starts_[index];
    for (Vertex row = 0; row < chunk.rows; ++row) {
      const auto size = static_cast<std::uint32_t>(next[row] + (chunk.heads[row] >> 1));
      rows_[chunk.first_row + row] = {offset, size, size};
      next[row] = std::exchange(offset, offset + size);
    }
    Ticks* degrees = kIsWhole ? degrees_.data() + chunk.first_row : nullptr;
    if constexpr (kIsWhole) std::fill_n(degrees, chunk.rows, 0);
    const auto place = [&](std::size_t row, Vertex target, Carried weight, bool is_loop) {
      const std::size_t at = next[row]++;
      pool.targets[at] = target;
      if constexpr (ArcColumns<Weight>::kHasWeights) pool.weights[at] = weight;
      if constexpr (kIsWhole) degrees[row] += Ticks{weight} << (is_loop ? 1 : 0);
    };
    for (const Mirror& mirror : mirrors) place(mirror.row, mirror.target, mirror.weight, false);
    chunk.list_sources(sources);
    for (std::size_t edge = 0; edge < chunk.edges; ++edge) {
      const auto target = static_cast<Vertex>(chunk.targets[edge]);
      place(sources[edge], target, weight_at(chunk, edge), target == chunk.first_row + sources[edge]);
    }
  }

  const Executor& executor_;
  const GraphFacts& facts_;
  std::vector<EdgeChunk> chunks_;
  std::size_t parts_;
  Array<std::uint8_t> declared_;
  PerWorker<Array<std::uint16_t>> sources_;
  std::size_t loops_ = 0;
  // For each part of the chunks and each chunk, where the next mirror image from the one to the other goes.
  Array<std::size_t> cursors_;
  Array<Mirror> mirrors_;
  Array<std::size_t> mirror_starts_{0};
  Array<std::size_t> arc_starts_{0};
  Array<Row> rows_;
  Array<Ticks> degrees_;
};

Graph unpack_graph(const Executor& executor, const GraphFacts& facts) {
  std::vector<EdgeChunk> chunks = open_chunks(facts);
  const auto kind = static_cast<WeightKind>(facts.weight_kind);
  if (kind == WeightKind::kUnit)
    return GraphUnpacker<UnitWeight, std::uint16_t>(executor, facts, std::move(chunks)).run();
  if (kind > WeightKind::kSmallWhole) return GraphUnpacker<double>(executor, facts, std::move(chunks)).run();
  if (std::ranges::all_of(
          chunks, [](const EdgeChunk& chunk) { return chunk.weights.width() <= sizeof(std::uint16_t); }))
    return GraphUnpacker<std::uint32_t, std::uint16_t>(executor, facts, std::move(chunks)).run();
  return GraphUnpacker<std::uint32_t>(executor, facts, std::move(chunks)).run();
}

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
  Archive::require(std::abs(std::int64_t{facts.tick_exponent}) < 2040 && kind <= WeightKind::kFractional &&
                   facts.slots < kNone &&
                   facts.chunks.size() == (std::size_t{facts.slots} + kRowsInChunk - 1) / kRowsInChunk);
  *this = unpack_graph(executor, facts);
}

GraphFacts Graph::facts(const Executor& executor) const {
  GraphFacts facts{scale_.exponent(), static_cast<std::uint8_t>(arcs_.kind()), slots(), {}};
  facts.chunks.resize((std::size_t{slots()} + kRowsInChunk - 1) / kRowsInChunk);
  PerWorker<PackingRoom> rooms(executor);
  executor.run(facts.chunks.size(), [&](std::size_t chunk, int worker) {
    const auto first = static_cast<Vertex>(chunk * kRowsInChunk);
    if (!rooms[worker].later_arcs) rooms[worker].later_arcs.emplace(arcs_.kind());
    facts.chunks[chunk] = arcs_.with_columns_to_read([&](auto pool) {
      return pack_rows(*this, pool, first, first + std::min(kRowsInChunk, slots() - first), rooms[worker]);
    });
  });
  return facts;
}

}  // namespace shoal
