#include "core/graph/difference.hpp"

namespace shoal {
namespace {

void add_row_difference(const Graph& from, const Graph& to, Vertex v, Batch& out) {
  const std::span<const Vertex> wanted = v < to.slots() ? to.neighbours(v) : std::span<const Vertex>();
  if (from.declared(v) != to.declared(v))
    out.push_back({to.declared(v) ? Op::kAddVertex : Op::kUndeclare, v});
  for (std::uint32_t at = 0; at < from.row_size(v); ++at) {
    const Vertex u = from.neighbours(v)[at];
    if (v <= u && !std::ranges::binary_search(wanted, u)) out.push_back({Op::kSetWeight, v, u, 0});
  }
  for (std::uint32_t at = 0; at < wanted.size(); ++at) {
    const double weight = to.weight_at(v, at);
    if (v > wanted[at] || from.weight(v, wanted[at]) == weight) continue;
    out.push_back({Op::kSetWeight, v, wanted[at], weight});
  }
}

}  // namespace

Batch difference(const Executor& executor, const Graph& from, const Graph& to) {
  const std::size_t slots = std::max(from.slots(), to.slots());
  return collect<SlotEdit>(executor, slots, kMediumGrain, [&](Range range, Batch& out) {
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) add_row_difference(from, to, v, out);
  });
}

}  // namespace shoal
