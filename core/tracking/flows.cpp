#include "core/tracking/flows.hpp"

#include <bit>

#include "core/graph/row_merge.hpp"
#include "parallel/atomics.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// Vertices that go from one label to another. One is added to each label so that kNone becomes zero, and the
// sort has fewer digits to look at.
struct Route {
  std::uint64_t ends = 0;
  std::uint32_t size = 0;

  Label from() const { return high_half(ends) - 1; }
  Label to() const { return low_half(ends) - 1; }
};

// Many vertices share a route, above all in the first step, so a small cache adds them up before the sort.
Array<Route> count_routes(const Executor& executor, std::span<const Vertex> changed, const Array<Label>& from,
                          const Array<Label>& to) {
  auto parts =
      collect<Route>(executor, changed.size(), std::clamp(changed.size() / 64, kMediumGrain / 4, kLightGrain),
                     [&](Range range, auto& out) {
                       Array<Route> held(std::bit_ceil((range.end - range.begin) / 8 + 1), Route{});
                       for (const Vertex v : changed.subspan(range.begin, range.end - range.begin)) {
                         const std::uint64_t ends = pack(from[v] + 1, to[v] + 1);
                         Route& route = held[(to[v] + 31 * from[v]) & (held.size() - 1)];
                         if (route.ends != ends && route.size > 0) out.push_back(std::exchange(route, {}));
                         route = {ends, route.size + 1};
                       }
                       for (const Route& route : held) {
                         if (route.size > 0) out.push_back(route);
                       }
                     });
  sort_by_key(executor, parts, [](const Route& part) { return part.ends; });
  const auto starts = run_starts(executor, parts.size(), [&](std::size_t i) { return parts[i].ends; });
  return tabulate(executor, starts.size() - 1, [&](std::size_t run) {
    Route route{parts[starts[run]].ends};
    for (std::size_t i = starts[run]; i < starts[run + 1]; ++i) route.size += parts[i].size;
    return route;
  });
}

}  // namespace

Flows count_flows(const Executor& executor, std::span<const Vertex> changed, const Array<Label>& from,
                  const Array<Label>& to, const Array<Community>& communities) {
  const Array<Route> routes = count_routes(executor, changed, from, to);
  const auto end_of = [&](std::size_t i) { return i % 2 == 0 ? routes[i / 2].from() : routes[i / 2].to(); };
  Flows flows{tabulate(executor, 2 * routes.size(), end_of)};
  sort_unique(executor, flows.labels);
  if (!flows.labels.empty() && flows.labels.back() == kNone) flows.labels.pop_back();
  const auto count = static_cast<std::uint32_t>(flows.labels.size());
  flows.before = tabulate(executor, count, [&](std::uint32_t i) { return communities[flows.labels[i]]; });
  flows.stayers = tabulate(executor, count, [&](std::uint32_t i) { return flows.before[i].size; });
  Array<std::uint32_t> joiners = filled(executor, count, 0U);

  const auto position = [&](Label label) {
    return label == kNone ? kNone : count_below(flows.labels.data(), count, label);
  };
  flows.overlaps =
      collect<Overlap>(executor, routes.size(), kMediumGrain / 2, [&](Range range, Array<Overlap>& out) {
        for (const Route& route : std::span(routes).subspan(range.begin, range.end - range.begin)) {
          const Overlap flow{position(route.from()), position(route.to()), route.size};
          if (flow.before != kNone) atomics::add(flows.stayers[flow.before], 0 - flow.size);
          if (flow.after != kNone) atomics::add(joiners[flow.after], flow.size);
          if (flow.before != kNone && flow.after != kNone) out.push_back(flow);
        }
      });
  flows.after = tabulate(executor, count,
                         [&](std::uint32_t i) { return Community{.size = flows.stayers[i] + joiners[i]}; });
  append(executor, flows.overlaps,
         collect<Overlap>(executor, count, kLightGrain, [&](Range range, Array<Overlap>& out) {
           for (auto i = static_cast<std::uint32_t>(range.begin); i < range.end; ++i) {
             if (flows.stayers[i] > 0) out.push_back({i, i, flows.stayers[i]});
           }
         }));
  return flows;
}

}  // namespace shoal
