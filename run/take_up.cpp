#include "run/take_up.hpp"

#include "run/confirming/confirming.hpp"
#include "run/feeds/window.hpp"

namespace shoal {

void take_up_confirming(const Executor& executor, const ConfirmOptions& options, Zone zone, bool is_directed,
                        Facts& facts) {
  DayScale scale(options, std::move(zone));
  confirm::Confirmer confirmer(executor, scale.rule(), is_directed);
  const Graph graph(executor, facts.edges);
  if (facts.closed_steps > 0) {
    Archive::require(facts.timeline.closed_until >= kEarliestTime &&
                     facts.timeline.closed_until <= 2 * kLatestTime);
    const confirm::StepDays days = scale.move_to(facts.timeline.closed_until);
    const Vertex slots = is_directed ? (graph.slots() + 1) / 2 : graph.slots();
    // An edge whose days are lost still counts, so that everyone keeps their place.
    confirmer.recall(collect<confirm::TieEdit>(
                         executor, graph.slots(), kMediumGrain,
                         [&](Range range, auto& out) {
                           for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
                             for (const Vertex partner : graph.neighbours(v)) {
                               if (v <= partner)
                                 out.push_back(contact_of(v, partner, is_directed, confirm::kUndated));
                             }
                           }
                         }),
                     days, slots);
    Window window(executor);
    window.resume(facts.window);
    window.for_each_part(graph.slots(), [&](std::span<const Contact> part) {
      confirmer.recall(tabulate(executor, part.size(),
                                [&](std::size_t i) {
                                  return contact_of(part[i].u, part[i].v, is_directed,
                                                    scale.day_of(part[i].time));
                                }),
                       days, slots);
    });
  }
  facts.confirmer = confirmer.facts();
  facts.tie_edges = graph.edge_count();
  facts.window = {};
}

}  // namespace shoal
