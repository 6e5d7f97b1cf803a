// Regrouping a kept partition by what a search or the evidence has found. All of it ends in relabel().
#include <unordered_map>

#include "core/graph/row_merge.hpp"
#include "core/incremental/kept_partition.hpp"
#include "core/phases/constraints.hpp"

namespace shoal {

Region KeptPartition::cut_out(const Executor& executor, const Graph& graph, std::span<const Label> labels) {
  Array<Vertex> vertices = filter<Vertex>(executor, members_of(executor, graph, labels),
                                          [&](Vertex v) { return graph.row_size(v) > 0; });
  return vertices.empty() ? Region{} : cutter_.cut(executor, graph, labels_, volumes_, std::move(vertices));
}

void KeptPartition::adopt(const Executor& executor, const Graph& graph, const Region& region,
                          const Grouping& found) {
  active_.charge_moved(executor, graph, labels_, take_over(executor, graph, region, found));
}

void KeptPartition::place(const PhaseContext& context, const Graph& graph,
                          std::span<const Placement> placements) {
  std::unordered_map<Vertex, Label> founded;
  std::unordered_map<Label, std::uint32_t> guests;
  Array<Membership> changes;
  for (const auto& [v, host] : placements) {
    if (!graph.present(v) || !graph.present(host) || graph.traits().is_fixed(v)) continue;
    if (v == host) founded[v] = take_label();
    const Label to = founded.contains(host) ? founded[host] : labels_[host];
    if (to == labels_[v] ||
        (masses_ && volumes_.totals(to).seats_taken() + ++guests[to] > context.max_size()))
      continue;
    changes.push_back({v, to});
  }
  make_room(graph.slots());
  for (const auto& [v, to] : changes) {
    clear_churn(labels_[v]);
    clear_churn(static_cast<Label>(to));
  }
  active_.charge_moved(context.executor(), graph, labels_, relabel(context.executor(), graph, changes));
}

// Joining neighbours cuts nothing off. Nobody is charged, since they would only move back.
void KeptPartition::absorb_small_communities(PhaseContext& context, const Graph& graph) {
  if (!standings_ || standings_->too_small().empty()) return;
  const Executor& executor = context.executor();
  const Region region = cut_out(executor, graph, standings_->too_small());
  if (region.vertices.empty()) return;
  Grouping found = region.communities(executor);
  if (!absorb_small(context, region.graph, found)) return;
  take_over(executor, graph, region, found);
  mend(executor, graph);
}

// Gives the region's vertices the communities that were found in it. Returns those whose label changes.
std::span<const Vertex> KeptPartition::take_over(const Executor& executor, const Graph& graph,
                                                 const Region& region, const Grouping& found) {
  Array<Label> matched = match_labels(executor, region.graph, region.labels, found);
  const auto is_relabelled = [&](std::size_t i) { return matched[found.of[i]] != region.labels[i]; };
  const Array<std::size_t> relabelled = select(executor, region.labels.size(), is_relabelled);
  // New labels go out in the order of their first vertices.
  for (const std::size_t i : filter<std::size_t>(
           executor, relabelled, [&](std::size_t at) { return matched[found.of[at]] == kNone; })) {
    if (Label& label = matched[found.of[i]]; label == kNone) label = take_label();
  }
  const std::size_t* first_anchor = std::ranges::lower_bound(relabelled, region.vertices.size());
  Array<Membership> changes =
      tabulate(executor, static_cast<std::size_t>(first_anchor - relabelled.begin()), [&](std::size_t at) {
        return Membership{region.vertices[relabelled[at]], matched[found.of[relabelled[at]]]};
      });
  // An anchor takes along all that it stands for.
  Array<Label> anchors;
  Array<Label> destinations;
  for (const std::size_t i : std::span(first_anchor, relabelled.end())) {
    anchors.push_back(region.labels[i]);
    destinations.push_back(matched[found.of[i]]);
  }
  for (const Vertex v : members_of(executor, graph, anchors))
    changes.push_back(
        {v, destinations[count_below(anchors.data(), static_cast<Label>(anchors.size()), labels_[v])]});
  make_room(graph.slots());
  return relabel(executor, graph, changes);
}

void KeptPartition::adopt(const Executor& executor, const Graph& graph, const Grouping& found) {
  Array<Label> matched = match_labels(executor, graph, labels_, found);
  for (Label& label : matched) label = label == kNone ? take_label() : label;
  make_room(graph.slots());
  const Array<Vertex> changed = select(executor, graph.slots(), [&](Vertex v) {
    return labels_[v] != kNone && matched[found.of[v]] != labels_[v];
  });
  const auto change = [&](std::size_t i) { return Membership{changed[i], matched[found.of[changed[i]]]}; };
  active_.charge_moved(executor, graph, labels_,
                       relabel(executor, graph, tabulate(executor, changed.size(), change)));
}

}  // namespace shoal
