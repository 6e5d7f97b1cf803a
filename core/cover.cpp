#include "core/cover.hpp"

#include "parallel/sort.hpp"

namespace shoal {

bool Cover::overlaps() const {
  return std::ranges::adjacent_find(
             starts, [](std::size_t begin, std::size_t end) { return end - begin > 1; }) != starts.end();
}

Cover Cover::inverted(const Executor& executor) const {
  Array<std::uint64_t> entries(labels.size());
  for_each_index(executor, vertices(), [&](Vertex v) {
    for (std::size_t at = starts[v]; at < starts[v + 1]; ++at) entries[at] = pack(labels[at], v);
  });
  return cover_from(executor, std::move(entries), count, vertices());
}

Array<Label> Cover::first_labels(const Executor& executor) const {
  return tabulate(executor, vertices(), [&](Vertex v) { return of(v).empty() ? kNone : of(v).front(); });
}

Cover cover_of(const Executor& executor, std::span<const Label> labels, Label count) {
  Cover cover{to_be_filled<std::size_t>(executor, labels.size() + 1),
              to_be_filled<Label>(executor, labels.size()), count};
  const auto has_one = [&](std::size_t v) { return labels[v] != kNone ? 1U : 0U; };
  cover.labels.resize(scan(executor, labels.size(), has_one, [&](std::size_t v, std::size_t at) {
    cover.starts[v] = at;
    if (labels[v] != kNone) cover.labels[at] = labels[v];
  }));
  cover.starts[labels.size()] = cover.labels.size();
  return cover;
}

Cover cover_from(const Executor& executor, Array<std::uint64_t> entries, Vertex vertices, Label count) {
  sort_unique(executor, entries);
  Cover cover{Array<std::size_t>(std::size_t{vertices} + 1),
              tabulate(executor, entries.size(), [&](std::size_t i) { return low_half(entries[i]); }), count};
  for_each_index(executor, entries.size() + 1, [&](std::size_t i) {
    const std::size_t last = i == entries.size() ? vertices : high_half(entries[i]);
    for (std::size_t v = i == 0 ? 0 : high_half(entries[i - 1]) + 1; v <= last; ++v) cover.starts[v] = i;
  });
  return cover;
}

}  // namespace shoal
