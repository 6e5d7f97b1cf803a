#include "core/incremental/rival.hpp"

#include <array>

#include "core/phases/constraints.hpp"
#include "core/phases/contraction.hpp"
#include "core/phases/local_moving.hpp"
#include "core/phases/multilevel.hpp"
#include "core/search/recombination.hpp"
#include "core/search/side_by_side.hpp"

namespace shoal {
namespace {

// Much of a real network has nothing to decide. A leaf goes with its neighbour, and all stars that have no
// other edge become one group, the last.
Grouping fold_leaves(const PhaseContext& context, const Graph& graph, const Grouping& present) {
  const Executor& executor = context.executor();
  // Only by plain modularity is a leaf sure to go with its neighbour.
  if (context.objective() != nullptr)
    return renumber(executor, linked_singletons(executor, graph), graph.slots());
  const auto is_leaf = [&](Vertex v) {
    return graph.row_size(v) == 1 && present.of[graph.neighbours(v)[0]] == present.of[v];
  };
  const auto centre_of = [&](Vertex v) { return is_leaf(v) ? graph.neighbours(v)[0] : v; };
  const auto is_apart = tabulate(executor, graph.slots(),
                                 [&](Vertex v) { return std::ranges::all_of(graph.neighbours(v), is_leaf); });
  const auto group_of = [&](Vertex v) {
    if (graph.row_size(v) == 0) return kNone;
    return is_apart[centre_of(v)] ? graph.slots() : centre_of(v);
  };
  return renumber(executor, tabulate(executor, graph.slots(), group_of), std::size_t{graph.slots()} + 1);
}

struct Finalist {
  Grouping partition;
  double merit = 0;
};

// What the incumbent and two fresh partitions agree on makes a small graph. On that, the first finalist
// starts from the incumbent, and the second is the better from a fresh partition or from singletons.
std::array<Finalist, 2> cross_with_fresh(PhaseContext& context, const Graph& graph,
                                         const Grouping& incumbent) {
  std::array<Grouping, 2> fresh;
  run_side_by_side(context, graph, 2, [&](PhaseContext& own, std::size_t side) {
    fresh[side] = loosened(own.executor(), graph, incumbent);
    run_rough_pass(own, graph, fresh[side]);
  });
  const Executor& team = context.executor();
  const Contraction agreed(context, graph, intersect(team, intersect(team, fresh[0], fresh[1]), incumbent));

  std::array<Finalist, 2> finalists;
  run_side_by_side(context, graph, 2, [&](PhaseContext& own, std::size_t side) {
    const Executor& executor = own.executor();
    const auto improved = [&](Grouping start, double least_gain) {
      run_leiden_pass(own, agreed.graph(), start, {.least_vertex_gain = least_gain});
      const double merit = merit_of(own, agreed.graph(), start);
      return Finalist{std::move(start), merit};
    };
    Finalist best = side == 0 ? improved(agreed.up(executor, incumbent), context.price_of_moving())
                              : improved(agreed.up(executor, fresh[1]), kNegligibleGain);
    if (side == 1) {
      Finalist other =
          improved(loosened(executor, agreed.graph(), agreed.up(executor, incumbent)), kNegligibleGain);
      if (other.merit > best.merit) best = std::move(other);
    }
    Grouping found = agreed.down(executor, best.partition);
    Volumes volumes = measure_sets(own, graph, found.of, found.count);
    move_vertices(own, graph, found.of, volumes,
                  {.share = tuning::kLeidenStop, .least_gain = context.price_of_moving()});
    found = renumber(executor, std::move(found.of), volumes.size());
    const double merit = merit_of(own, graph, found);
    finalists[side] = {std::move(found), merit};
  });
  return finalists;
}

}  // namespace

Grouping search_with_rival(PhaseContext& context, const Graph& whole, const Grouping& present,
                           Allowance& allowance) {
  const Executor& executor = context.executor();
  const Contraction folded(context, whole, fold_leaves(context, whole, present));
  const Graph& graph = folded.graph();
  const Grouping incumbent = folded.up(executor, present);
  const std::array finalists = cross_with_fresh(context, graph, incumbent);

  const auto& [improved, rival] = finalists;
  Grouping adopted = adopt_pieces(context, graph, incumbent, improved.partition, allowance).partition;
  if (rival.merit > improved.merit)
    adopted = adopt_pieces(context, graph, adopted, rival.partition, allowance).partition;
  Grouping result = folded.down(executor, adopted);

  // The stars stay as they were.
  const Vertex last = graph.slots() - 1;
  if (graph.row_size(last) > 1 || graph.neighbours(last)[0] != last) return result;
  const auto label_of = [&](Vertex v) {
    return folded.group_of(v) == last ? result.count + present.of[v] : result.of[v];
  };
  return renumber(executor, tabulate(executor, whole.slots(), label_of),
                  std::size_t{result.count} + present.count);
}

}  // namespace shoal
