#include "core/tracking/turnover.hpp"

#include "parallel/sort.hpp"

namespace shoal {
namespace {

// The ids in `own` that their vertex does not have in `other`, ascending. Both are by vertex.
Array<CommunityId> ids_only_in(const Executor& executor, const Array<Membership>& own,
                               const Array<Membership>& other) {
  auto ids = collect<CommunityId>(executor, own.size(), kLightGrain, [&](Range range, auto& out) {
    const Membership* first =
        std::ranges::lower_bound(other, own[range.begin].vertex, {}, &Membership::vertex);
    for (std::size_t i = range.begin; i < range.end; ++i) {
      while (first != other.end() && first->vertex < own[i].vertex) ++first;
      const Membership* same = first;
      while (same != other.end() && same->vertex == own[i].vertex && *same != own[i]) ++same;
      if (own[i].community != kNoCommunity && (same == other.end() || *same != own[i]))
        out.push_back(own[i].community);
    }
  });
  sort_numbers(executor, ids);
  return ids;
}

}  // namespace

Array<MemberTurnover> count_turnover(const Executor& executor, const MembershipChanges& changes) {
  const Array<CommunityId> joined = ids_only_in(executor, changes.moves, changes.former);
  const Array<CommunityId> left = ids_only_in(executor, changes.former, changes.moves);
  const auto head = [](const Array<CommunityId>& ids, std::size_t at) {
    return at < ids.size() ? ids[at] : kNoCommunity;
  };
  Array<MemberTurnover> counted;
  for (std::size_t a = 0, b = 0; a < joined.size() || b < left.size();) {
    MemberTurnover one{std::min(head(joined, a), head(left, b)), 0, 0};
    for (; head(joined, a) == one.id; ++a) ++one.joiners;
    for (; head(left, b) == one.id; ++b) ++one.leavers;
    counted.push_back(one);
  }
  return counted;
}

}  // namespace shoal
