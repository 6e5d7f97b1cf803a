#include "core/tracking/dirty.hpp"

#include "core/tracking/turnover.hpp"
#include "parallel/intersect.hpp"
#include "parallel/sort.hpp"

namespace shoal {

Array<CommunityId> list_dirty(const Executor& executor, const Algorithm& algorithm, const Identity& identity,
                              const MembershipChanges& changes, std::span<const TickDelta> arcs) {
  const Array<Community>& communities = identity.lineage().by_label;
  const Array<Label>& labels = algorithm.labels();
  const Cover* cover = algorithm.cover();
  auto dirty = collect<CommunityId>(executor, arcs.size(), 4 * kMediumGrain, [&](Range range, auto& out) {
    for (const TickDelta& arc : arcs.subspan(range.begin, range.end - range.begin)) {
      if (arc.source > arc.target) continue;
      if (cover != nullptr) {
        const std::span<const Label> own = cover->of(arc.source);
        for_each_common(own, cover->of(arc.target),
                        [&](std::size_t at, std::size_t) { out.push_back(communities[own[at]].id); });
      } else if (labels[arc.source] != kNone && labels[arc.source] == labels[arc.target]) {
        out.push_back(communities[labels[arc.source]].id);
      }
    }
  });
  const Array<CommunityId> ended = list_ended(executor, changes.events);
  for (const MemberTurnover& turnover : count_turnover(executor, changes)) {
    if (!std::ranges::binary_search(ended, turnover.id)) dirty.push_back(turnover.id);
  }
  sort_unique(executor, dirty);
  return dirty;
}

Array<CommunityId> list_ended(const Executor& executor, std::span<const Event> events) {
  Array<CommunityId> ended;
  for (const Event& event : events) {
    if (event.kind == EventKind::kDeath) ended.push_back(event.community);
    if (event.kind == EventKind::kMerge) ended.push_back(event.other);
  }
  sort_unique(executor, ended);
  return ended;
}

}  // namespace shoal
