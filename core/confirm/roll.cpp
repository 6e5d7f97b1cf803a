#include "core/confirm/roll.hpp"

#include "parallel/sort.hpp"

namespace shoal::confirm {

Roll::Roll(const Scene& scene)
    : members_(list_members(scene.executor(), scene.sets())),
      set_of_(filled(scene.executor(), scene.sets().count, kNone)),
      seats_(filled(scene.executor(), scene.history().slots(), pack(kNone, 0))) {
  const Executor& executor = scene.executor();
  for_each_index(executor, static_cast<Label>(members_.starts.size() - 1), kHeavyGrain * 4, [&](Label set) {
    const std::span<const Vertex> own = members_.of(set);
    const Label label = scene.label_of(own[0]);
    if (label == kNone) return;
    set_of_[label] = set;
    for (std::uint32_t place = 0; place < own.size(); ++place) seats_[own[place]] = pack(label, place);
  });
  const Array<Label> used =
      select(executor, scene.sets().count, [&](Label label) { return set_of_[label] != kNone; });
  by_id_ = sorted(
      executor, used.size(),
      [&](std::size_t i) {
        return Entry{scene.community(used[i]).id, used[i]};
      },
      [](const Entry& entry) { return entry.id; });

  due_ =
      filter<Label>(executor, used, [&](Label label) { return scene.has_turn(scene.community(label).id); });
  due_starts_.resize(due_.size());
  due_members_.resize(scan(
      executor, due_.size(), [&](std::size_t i) { return members_of(due_[i]).size(); },
      [&](std::size_t i, std::size_t start) { due_starts_[i] = start; }));
  for_each_index(executor, due_.size(), kHeavyGrain * 4, [&](std::size_t i) {
    std::ranges::copy(members_of(due_[i]), &due_members_[due_starts_[i]]);
  });
}

Label Roll::label_of(CommunityId id) const {
  const Entry* entry = std::ranges::lower_bound(by_id_, id, {}, &Entry::id);
  return entry != by_id_.end() && entry->id == id ? entry->label : kNone;
}

}  // namespace shoal::confirm
