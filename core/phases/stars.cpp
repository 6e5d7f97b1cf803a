#include "core/phases/stars.hpp"

#include <bit>
#include <limits>

#include "core/phase.hpp"
#include "core/phases/task_sizes.hpp"
#include "parallel/atomics.hpp"

namespace shoal {
namespace {

struct Partner {
  Vertex vertex;
  // In ticks.
  double gain;
};

// The neighbour with which v would gain most, or v if there is no gain.
[[gnu::always_inline]] inline Partner best_partner(const RowView& graph, Vertex v, const float* degrees,
                                                   double penalty, Lookahead lookahead) {
  Partner best{v, 0};
  graph.for_each_arc(
      v, [&](Vertex u, Ticks ticks) __attribute__((always_inline)) {
        prefetch_line(degrees + lookahead.far());
        lookahead.advance();
        const double gain = static_cast<double>(ticks & -static_cast<Ticks>(u != v)) - penalty * degrees[u];
        best.vertex ^= (best.vertex ^ u) & (0U - static_cast<Vertex>(gain > best.gain));
        best.gain = std::max(best.gain, gain);
      });
  return best;
}

// The same without weights or self-loops, where it is the neighbour of least degree.
[[gnu::always_inline]] inline Partner lightest_partner(std::span<const Vertex> row, Vertex v,
                                                       const float* degrees, double penalty,
                                                       Lookahead lookahead) {
  // Numbers that are not negative are in the order of their bits.
  const auto rank = [degrees](Vertex u) { return pack(std::bit_cast<std::uint32_t>(degrees[u]), u); };
  std::uint64_t least = pack(std::bit_cast<std::uint32_t>(std::numeric_limits<float>::max()), v);
  if (lookahead.is_idle()) {
    for (const Vertex u : row) least = std::min(least, rank(u));
  } else {
    for (const Vertex u : row) {
      prefetch_line(degrees + lookahead.far());
      lookahead.advance_along();
      least = std::min(least, rank(u));
    }
  }
  const double gain = 1 - penalty * std::bit_cast<float>(high_half(least));
  return gain > 0 ? Partner{low_half(least), gain} : Partner{v, 0};
}

struct Partners {
  // kNone for a vertex without edges.
  Array<Vertex> of;
  Array<float> gains;
};

Partners choose_partners(PhaseContext& context, const Graph& graph) {
  const Executor& executor = context.executor();
  // Floats take half the cache. Each is off by up to a thousandth, which settles ties by the seed.
  const Array<float> degrees = tabulate(executor, graph.slots(), [&graph, seed = context.draw()](Vertex v) {
    return static_cast<float>(graph.degree(v)) * (1 + 0x1p-26F * static_cast<float>(mix(seed, v) >> 48));
  });
  const double penalty = context.penalty(graph);
  Partners partners{to_be_filled<Vertex>(executor, graph.slots()),
                    to_be_filled<float>(executor, graph.slots())};
  PerWorker<Array<Vertex>> scratch(executor);
  for_each_range(executor, graph.slots(), vertex_grain(graph), [&](Range range) {
    auto rows = rows_of_slots(graph, range.begin, range.end, scratch[range.worker]);
    const RowView view = graph.view();
    const bool is_simple = graph.is_unweighted() && !view.has_loops();
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      const double own = penalty * degrees[v];
      const Partner partner = is_simple
                                  ? lightest_partner(graph.neighbours(v), v, degrees.data(), own, rows.next())
                                  : best_partner(view, v, degrees.data(), own, rows.next());
      partners.of[v] = degrees[v] > 0 ? partner.vertex : kNone;
      partners.gains[v] = static_cast<float>(partner.gain);
    }
  });
  return partners;
}

}  // namespace

Stars form_stars(PhaseContext& context, const Graph& graph) {
  const Executor& executor = context.executor();
  const auto phase = executor.enter(Phase::kMoving);
  Partners chosen = choose_partners(context, graph);
  const Array<Vertex>& partners = chosen.of;
  const Vertex slots = graph.slots();
  Array<std::uint8_t> is_chosen = filled<std::uint8_t>(executor, slots, 0);
  for_each_index(executor, slots, [&](Vertex v) {
    if (partners[v] != kNone) atomics::store(is_chosen[partners[v]], 1);
  });
  const Array<Vertex> joined = tabulate(executor, slots, [&](Vertex v) {
    const Vertex u = partners[v];
    if (u == kNone) return kNone;
    const Vertex stays = is_chosen[v] & (static_cast<Vertex>(partners[u] != v) | static_cast<Vertex>(v <= u));
    return u ^ ((u ^ v) & (0U - stays));
  });
  const double gain = sum(executor, slots, [&](Vertex v) {
    return double{chosen.gains[v]} * static_cast<double>(joined[v] != v && joined[v] != kNone);
  });
  Array<Label> numbers = std::move(chosen.of);
  const std::size_t count = scan(
      executor, slots, [&](Vertex v) { return joined[v] == v ? 1U : 0U; },
      [&](Vertex v, std::size_t before) { numbers[v] = static_cast<Label>(before); });
  // A centre is two steps away at most: over the second of two that chose each other.
  const auto star_of = [&](Vertex v) { return joined[v] == kNone ? kNone : numbers[joined[joined[v]]]; };
  return {{tabulate(executor, slots, star_of), static_cast<Label>(count)},
          2 * gain / static_cast<double>(graph.volume())};
}

}  // namespace shoal
