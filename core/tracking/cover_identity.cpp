#include "core/tracking/cover_identity.hpp"

#include "parallel/sort.hpp"

namespace shoal {
namespace {

// A vertex in more communities than this says little about any, and its pairs would be quadratic.
constexpr std::size_t kMostTellingMemberships = 16;

Array<Overlap> count_overlaps(const Executor& executor, const Cover& before, const Cover& after) {
  auto pairs = collect<std::uint64_t>(executor, after.vertices(), kLightGrain, [&](Range range, auto& out) {
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      if (std::max(before.of(v).size(), after.of(v).size()) > kMostTellingMemberships) continue;
      for (const Label old : before.of(v)) {
        for (const Label now : after.of(v)) out.push_back(pack(old, now));
      }
    }
  });
  sort_numbers(executor, pairs);
  const auto starts = run_starts(executor, pairs.size(), [&](std::size_t i) { return pairs[i]; });
  return tabulate(executor, starts.size() - 1, [&](std::size_t run) {
    return Overlap{high_half(pairs[starts[run]]), low_half(pairs[starts[run]]),
                   static_cast<std::uint32_t>(starts[run + 1] - starts[run])};
  });
}

void append_sorted(Array<Membership>& out, Vertex v, const Cover& cover,
                   const Array<Community>& communities) {
  for (const Label label : cover.of(v)) out.push_back({v, communities[label].id});
  std::ranges::sort(out.end() - cover.of(v).size(), out.end(), {}, &Membership::community);
}

}  // namespace

MembershipChanges CoverIdentity::update(const Executor& executor, const Graph& /*graph*/,
                                        const Algorithm& algorithm, const Touched& touched,
                                        const GivenIds& given) {
  if (touched && touched->empty()) return {};
  const Cover& cover = *algorithm.cover();
  Array<Community> communities(cover.count, Community{});
  for (const Label label : cover.labels) ++communities[label].size;
  for (const auto& [label, id] : given.now) communities[label].id = id;
  lineage_.next_id = std::max(lineage_.next_id, given.first_free);
  MembershipChanges changes{{},
                            trace_lineage(executor, lineage_.by_label, communities,
                                          count_overlaps(executor, cover_, cover), lineage_.next_id)};
  changes.moves = collect<Membership>(executor, cover.vertices(), kLightGrain, [&](Range range, auto& out) {
    Array<Membership> before;
    Array<Membership> after;
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v) {
      before.clear();
      after.clear();
      append_sorted(before, v, cover_, lineage_.by_label);
      append_sorted(after, v, cover, communities);
      if (before == after) continue;
      out.append(after);
      if (after.empty()) out.push_back({v, kNoCommunity});
    }
  });
  for (const Membership& move : changes.moves) {
    if (!changes.former.empty() && changes.former.back().vertex == move.vertex) continue;
    append_sorted(changes.former, move.vertex, cover_, lineage_.by_label);
    if (cover_.of(move.vertex).empty()) changes.former.push_back({move.vertex, kNoCommunity});
  }
  changes.other_sizes = sizes_of_others(executor, changes.events, lineage_.by_label);
  changes.labels = tabulate(executor, cover.count, [](Label label) { return label; });
  cover_ = cover.copy();
  lineage_.by_label = std::move(communities);
  lineage_.living = cover.count;
  return changes;
}

std::vector<CommunityId> CoverIdentity::ids_of(Vertex v) const {
  std::vector<CommunityId> ids;
  for (const Label label : cover_.of(v)) ids.push_back(lineage_.by_label[label].id);
  std::ranges::sort(ids);
  return ids;
}

Array<Membership> CoverIdentity::membership(const Executor& executor) const {
  return collect<Membership>(executor, cover_.vertices(), kLightGrain, [&](Range range, auto& out) {
    for (auto v = static_cast<Vertex>(range.begin); v < range.end; ++v)
      append_sorted(out, v, cover_, lineage_.by_label);
  });
}

void CoverIdentity::resume(const Executor& /*executor*/, const Cover& cover, Lineage lineage) {
  cover_ = cover.copy();
  lineage_ = std::move(lineage);
}

}  // namespace shoal
