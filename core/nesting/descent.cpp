#include "core/nesting/descent.hpp"

#include "parallel/sort.hpp"

namespace shoal::nesting {
namespace {

using Kind = Notice::Kind;

// Limits and fixed vertices are for the algorithm's own communities. Circles are grouped by modularity.
MethodOptions for_subgraphs(const MethodOptions& options) {
  return {.seed = options.seed,
          .deterministic = options.deterministic,
          .effort = options.effort,
          .resolution = options.resolution,
          .objective = options.objective};
}

// Those who are in another parent or another circle than before, ascending.
Array<Vertex> list_uprooted(const Executor& executor, const Scene& scene) {
  Array<Vertex> uprooted = copy_of(executor, scene.above.changed());
  if (scene.circles == nullptr) return uprooted;
  append(executor, uprooted, filter<Vertex>(executor, scene.circles->changed(), [&](Vertex v) {
           return scene.above.labels()[v] != kNone && scene.above.labels()[v] == scene.above.former()[v];
         }));
  sort_unique(executor, uprooted);
  return uprooted;
}

void note_edge(const Scene& scene, const TickDelta& arc, Array<Notice>& out) {
  const Array<Label>& parts = scene.level.labels();
  const bool is_inner = parts[arc.source] == parts[arc.target];
  const bool loses_link =
      arc.is_removal && scene.level.former()[arc.source] == scene.level.former()[arc.target];
  if (scene.unit_of(arc.source) == scene.unit_of(arc.target)) return;
  for (const Vertex v : {arc.source, arc.target}) {
    const Label parent = scene.above.labels()[v];
    if (loses_link) out.push_back({parent, v, Kind::kSeed});
    const bool is_restless =
        scene.circles != nullptr
            ? scene.level.former()[v] == kNone
            : parts[v] != kNone && is_inner == (arc.gained < 0) &&
                  static_cast<double>(std::abs(arc.gained)) >=
                      tuning::kLeastReasonToMove * static_cast<double>(scene.graph.degree(v));
    if (is_restless) out.push_back({parent, v, Kind::kRestless});
  }
}

}  // namespace

Descent::Descent(const Executor& executor, const MethodOptions& options)
    : executor_(executor),
      shared_(executor, for_subgraphs(options)),
      own_(executor),
      options_(for_subgraphs(options)) {
  // One thread is deterministic as it is.
  options_.deterministic = false;
}

MembershipChanges Descent::run(const Scene& scene, const Tier& above, Tier& tier, Array<Label> parents,
                               std::span<const TickDelta> arcs, CommunityId& next_id) {
  const auto has_parts = [&](Label parent) {
    return parent != kNone && (scene.is_under_root || above.in_parts[parent] > 0);
  };
  Level& level = tier.level;
  Array<Vertex> touched = list_uprooted(executor_, scene);
  auto notices = collect<Notice>(executor_, touched.size(), 4 * kMediumGrain, [&](Range range, auto& out) {
    for (const Vertex v : std::span(touched).subspan(range.begin, range.end - range.begin)) {
      const Label parent = scene.above.labels()[v];
      const Label left = scene.above.former()[v];
      if (has_parts(parent)) out.push_back({parent, v, Kind::kArrival});
      if (level.labels()[v] == kNone) continue;
      atomics::add(tier.proposed_sizes[level.labels()[v]], 0U - 1);
      level.propose(v, kNone);
      if (left != parent) out.push_back({left, v, Kind::kDeparture});
    }
  });
  append(executor_, notices,
         collect<Notice>(executor_, arcs.size(), 4 * kMediumGrain, [&](Range range, auto& out) {
           for (const TickDelta& arc : arcs.subspan(range.begin, range.end - range.begin)) {
             const Label parent = scene.above.labels()[arc.source];
             if (parent != kNone && parent == scene.above.labels()[arc.target]) {
               if (has_parts(parent)) note_edge(scene, arc, out);
               continue;
             }
             // The edge was inside a parent, and one end has left that since.
             for (const Vertex v : {arc.source, arc.target}) {
               if (arc.is_removal && has_parts(scene.above.labels()[v]))
                 out.push_back({scene.above.labels()[v], v, Kind::kSeed});
             }
           }
         }));
  sort_by_key(executor_, notices, [](const Notice& notice) { return notice.parent; });

  for (const std::size_t first :
       run_starts(executor_, notices.size(), [&](std::size_t i) { return notices[i].parent; })) {
    if (first < notices.size()) parents.push_back(notices[first].parent);
  }
  sort_unique(executor_, parents);
  const Array<Label> due = filter<Label>(executor_, parents, [&](Label parent) {
    return scene.above[parent].size > 0 && (has_parts(parent) || is_due_for_division(scene, parent));
  });
  std::vector<Proposals> proposals(due.size());
  const auto work_on = [&](std::size_t i, PhaseContext& context) {
    const std::span own(std::ranges::lower_bound(notices, due[i], {}, &Notice::parent),
                        std::ranges::upper_bound(notices, due[i], {}, &Notice::parent));
    proposals[i] = keep_up(context, scene, due[i], has_parts(due[i]), own, tier.proposed_sizes);
  };
  // The largest go first, and one that would keep the other threads waiting has them all.
  const auto size_of = [&](std::size_t i) -> std::size_t { return scene.above[due[i]].size; };
  const auto order = sorted(
      executor_, due.size(), [](std::size_t i) { return i; },
      [&](std::size_t i) { return std::countl_zero(size_of(i)) + 0U; });
  const std::size_t members = sum(executor_, due.size(), size_of);
  const auto is_giant = [&](std::size_t i) {
    return size_of(i) > executor_.grain(tuning::kLeastGiant) && tuning::kMostGiants * size_of(i) > members;
  };
  for (const std::size_t i : order) {
    if (is_giant(i)) work_on(i, shared_);
  }
  for_each_range(executor_, order.size(), std::max<std::size_t>(1, order.size() / 512), [&](Range range) {
    std::unique_ptr<PhaseContext>& context = own_[range.worker];
    if (!context) context = std::make_unique<PhaseContext>(executor_.alone(), options_);
    for (const std::size_t i : std::span(order).subspan(range.begin, range.end - range.begin)) {
      if (!is_giant(i)) work_on(i, *context);
    }
  });

  const Label lasting = level.label_space();
  Array<std::size_t> firsts(due.size());
  const std::size_t new_parts = scan(
      executor_, due.size(), [&](std::size_t i) { return proposals[i].new_parts; },
      [&](std::size_t i, std::size_t first) { firsts[i] = first; });
  std::vector<Array<Vertex>> lists(due.size() + 1);
  for_each_index(executor_, due.size(), 1 + 4 * kMediumGrain * due.size() / (members + 1),
                 [&](std::size_t i) {
                   lists[i] = std::move(proposals[i].vertices);
                   if (proposals[i].new_parts == 0) return;
                   sort_unique(executor_.alone(), lists[i]);
                   for (const Vertex v : lists[i]) {
                     const Label label = level.labels()[v];
                     if (label != kNone && label >= lasting)
                       level.propose(v, static_cast<Label>(label + firsts[i]));
                   }
                 });
  lists.back() = std::move(touched);
  touched = join(executor_, std::move(lists));
  // A part whose members were all proposed elsewhere may still get them back, with its id.
  const Array<Label> left =
      tabulate(executor_, touched.size(), [&](std::size_t i) { return level.former()[touched[i]]; });
  MembershipChanges changes =
      level.settle(executor_, std::move(touched), static_cast<Label>(lasting + new_parts), next_id);
  extend(executor_, tier.proposed_sizes, level.label_space(), 0);
  for_each_index(executor_, left.size(), [&](std::size_t i) {
    if (left[i] != kNone && atomics::load(tier.proposed_sizes[left[i]]) != level[left[i]].size)
      atomics::store(tier.proposed_sizes[left[i]], level[left[i]].size);
  });
  for (const Altered& altered : level.altered())
    tier.proposed_sizes[altered.label] = level[altered.label].size;
  return changes;
}

}  // namespace shoal::nesting
