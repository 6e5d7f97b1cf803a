#include "core/search/whole_components.hpp"

#include "core/phases/components.hpp"

namespace shoal {
namespace {

// What a component's sets add up to, and what it would change to make them one.
struct Component {
  Totals sets;
  double terms = 0;
  Label first = kNone;

  Ticks cut() const { return sets.volume - sets.inner; }
  Totals as_one() const { return {{sets.volume, sets.skew, sets.size}, sets.volume}; }
};

}  // namespace

std::optional<Grouping> with_whole_components(const PhaseContext& context, const Graph& graph,
                                              std::span<const Label> labels, const Volumes& volumes) {
  if (graph.volume() == 0 || graph.traits().may_have_fixed()) return std::nullopt;
  const Executor& executor = context.executor();
  const Objective& objective = *context.objective();
  const Array<Label> all =
      tabulate(executor, labels.size(), [&](std::size_t v) { return labels[v] == kNone ? kNone : 0; });
  const Grouping pieces = connected_pieces(executor, graph, all, 1);
  Array<Label> piece_of = filled(executor, volumes.size(), kNone);
  for_each_index(executor, labels.size(), [&](std::size_t v) {
    if (labels[v] != kNone && atomics::load(piece_of[labels[v]]) == kNone)
      atomics::store(piece_of[labels[v]], pieces.of[v]);
  });
  const Array<double> terms =
      tabulate(executor, volumes.size(), [&](Label set) { return objective.term(volumes.totals(set)); });

  std::vector<Component> components(pieces.count);
  double sum_of_terms = 0;
  for (Label set = 0; set < volumes.size(); ++set) {
    if (piece_of[set] == kNone) continue;
    Component& component = components[piece_of[set]];
    component = {component.sets.joined(volumes.totals(set), 0), component.terms + terms[set],
                 std::min(component.first, set)};
    sum_of_terms += terms[set];
  }
  const auto may_join = [&](const Component& component) {
    return component.cut() > 0 && component.sets.size <= context.max_size();
  };

  // The cuts of all components share one code, so joining all can gain where joining any one does not.
  struct Choice {
    GraphTotals graph;
    double terms;
    std::vector<bool> is_whole;
  };
  const auto merit = [&](const Choice& choice) { return objective.merit(choice.graph, choice.terms); };
  const auto turn = [&](Choice& choice, std::size_t i) {
    const int sign = choice.is_whole[i] ? -1 : 1;
    choice.graph.inner += sign * components[i].cut();
    choice.terms += sign * (objective.term(components[i].as_one()) - components[i].terms);
    choice.is_whole[i] = sign > 0;
  };
  const Choice present{volumes.graph_totals(graph), sum_of_terms, std::vector<bool>(pieces.count)};
  std::array choices{present, present};
  for (std::size_t i = 0; i < components.size(); ++i) {
    if (may_join(components[i])) turn(choices[1], i);
  }
  for (Choice& choice : choices) {
    for (std::size_t i = 0; i < components.size(); ++i) {
      if (!may_join(components[i])) continue;
      const double before = merit(choice);
      turn(choice, i);
      if (merit(choice) <= before) turn(choice, i);
    }
  }
  const Choice& best = *std::ranges::max_element(choices, {}, merit);
  if (best.is_whole == present.is_whole) return std::nullopt;
  const auto label_of = [&](std::size_t v) {
    return labels[v] != kNone && best.is_whole[pieces.of[v]] ? components[pieces.of[v]].first : labels[v];
  };
  return renumber(executor, tabulate(executor, labels.size(), label_of), volumes.size());
}

}  // namespace shoal
