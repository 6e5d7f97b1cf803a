#include "core/tracking/given_start.hpp"

#include <unordered_set>

#include "core/phases/constraints.hpp"
#include "parallel/sort.hpp"
#include "shoal/errors.hpp"

namespace shoal {

GivenStart completed_start(const PhaseContext& context, const Graph& graph, const GivenStart& given) {
  const Executor& executor = context.executor();
  Grouping first{given.members.first_labels(executor), given.members.count};
  first.of.resize(graph.slots(), kNone);
  gather_fixed(graph, first);
  Array<std::uint64_t> entries;
  for (Vertex v = 0; v < graph.slots(); ++v) {
    const std::span<const Label> own = given.members.of(v);
    if (!own.empty() && own.front() != first.of[v]) {
      throw InputError(
          "--keep-initial cannot keep a partition that parts the vertices of a fixed label, or joins those "
          "of two; make --initial agree with --fixed");
    }
    if (first.of[v] == kNone && graph.present(v)) first.of[v] = first.count++;
    if (own.empty() && graph.present(v)) entries.push_back(pack(v, first.of[v]));
    for (const Label label : own) entries.push_back(pack(v, label));
  }
  const Grouping dense = renumber(
      executor, tabulate(executor, entries.size(), [&](std::size_t i) { return low_half(entries[i]); }),
      first.count);
  Array<CommunityId> ids(dense.count, kNoCommunity);
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (low_half(entries[i]) < given.ids.size()) ids[dense.of[i]] = given.ids[low_half(entries[i])];
    entries[i] = pack(high_half(entries[i]), dense.of[i]);
  }
  if (break_up_large(context, graph, first))
    throw InputError(
        "--keep-initial cannot keep a community that is larger than --max-size; raise that, or split it");
  return {cover_from(executor, std::move(entries), graph.slots(), dense.count), std::move(ids), true};
}

Array<GivenId> match_given_ids(const Executor& executor, const GivenStart& given,
                               std::span<const Label> found, const GivenIds& taken) {
  auto pairs =
      collect<std::uint64_t>(executor, given.members.vertices(), kLightGrain, [&](Range range, auto& out) {
        for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
          for (const Label label : given.members.of(v)) {
            if (label < given.ids.size() && given.ids[label] != kNoCommunity)
              out.push_back(pack(label, found[v]));
          }
        }
      });
  sort_numbers(executor, pairs);
  const auto starts = run_starts(executor, pairs.size(), [&](std::size_t i) { return pairs[i]; });
  const auto runs = sorted(
      executor, starts.size() - 1, [](std::size_t run) { return run; },
      [&](std::size_t run) { return pairs.size() - (starts[run + 1] - starts[run]); });
  std::unordered_set<Label> labels;
  std::unordered_set<CommunityId> ids(taken.reserved.begin(), taken.reserved.end());
  for (const GivenId& one : taken.now) labels.insert(one.label);
  Array<GivenId> matched;
  for (const std::size_t run : runs) {
    const GivenId one{low_half(pairs[starts[run]]), given.ids[high_half(pairs[starts[run]])]};
    if (labels.contains(one.label) || !ids.insert(one.id).second) continue;
    labels.insert(one.label);
    matched.push_back(one);
  }
  return matched;
}

}  // namespace shoal
