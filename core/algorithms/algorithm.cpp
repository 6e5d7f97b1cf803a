#include "core/algorithms/algorithm.hpp"

#include "core/metrics/modularity.hpp"
#include "core/phases/volumes.hpp"

namespace shoal {

double Algorithm::modularity(const Graph& graph) const {
  return modularity_sums(executor(), graph, labels(), label_space())
      .modularity(graph.volume(), context_.resolution());
}

double Algorithm::quality(const Graph& graph) const {
  return measure_sets(context_, graph, labels(), label_space()).quality(executor(), *objective(), graph);
}

Array<Vertex> Algorithm::members_of(const Graph& graph, std::span<const Label> wanted) const {
  Array<std::uint8_t> is_wanted(label_space(), 0);
  for (const Label label : wanted) is_wanted[label] = 1;
  const Array<Label>& all = labels();
  return select(executor(), graph.slots(),
                [&](Vertex v) { return all[v] != kNone && is_wanted[all[v]] != 0; });
}

Array<SetTicks> Algorithm::ticks_of(const Graph& graph, std::span<const Label> wanted) const {
  return cover() != nullptr ? count_set_ticks(executor(), graph, *cover(), wanted)
                            : count_set_ticks(executor(), graph, labels(), label_space(), wanted);
}

void Algorithm::resume(const Graph& /*graph*/, const Cover& cover, std::uint64_t draws) {
  communities_ = {cover.first_labels(executor()), cover.count};
  context_.skip_to_draw(draws);
}

}  // namespace shoal
