// A row has only the neighbours from its own slot on, ascending. It starts with twice their number, plus 1
// for a declared vertex. A neighbour is its gap, which is how many slots it skips. With whole weights below
// 2^32, that is times four, plus the weight if it is below 4, and otherwise the weight follows. Wider weights
// follow as an f64. All but those are varints.
#include "run/state/version_2.hpp"

#include "core/graph/weights.hpp"

namespace shoal {
namespace {

Array<char> repack_rows(std::span<const char> bytes, WeightKind kind, std::uint64_t first,
                        std::uint64_t slots) {
  VarintReader in(bytes);
  Array<std::uint64_t> heads;
  Array<Vertex> targets;
  Array<std::uint64_t> weights;
  for (std::uint64_t u = first; u < std::min(slots, first + GraphFacts::kRowsInChunk); ++u) {
    heads.push_back(in.get());
    Archive::require(targets.size() + (heads.back() >> 1) <= bytes.size());
    std::uint64_t least = u;
    for (std::uint64_t left = heads.back() >> 1; left > 0; --left) {
      std::uint64_t gap = in.get();
      if (kind == WeightKind::kSmallWhole) {
        weights.push_back(gap % 4 != 0 ? gap % 4 : in.get());
        gap /= 4;
      } else if (kind != WeightKind::kUnit) {
        weights.push_back(std::bit_cast<std::uint64_t>(in.get_real()));
      }
      Archive::require(gap < slots - least);
      least += gap + 1;
      targets.push_back(static_cast<Vertex>(least - 1));
    }
  }
  Archive::require(in.came_out_even());
  Array<char> buffer;
  return GraphFacts::pack_chunk<std::uint64_t>(heads, targets, weights, buffer);
}

}  // namespace

void read_edges_of_format_2(Archive& archive, Facts& facts) {
  GraphFacts& edges = facts.edges;
  archive(edges);
  archive.executor().run(edges.chunks.size(), [&](std::size_t chunk, int /*worker*/) {
    edges.chunks[chunk] = repack_rows(edges.chunks[chunk], static_cast<WeightKind>(edges.weight_kind),
                                      chunk * GraphFacts::kRowsInChunk, edges.slots);
  });
}

}  // namespace shoal
