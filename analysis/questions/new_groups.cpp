// Tight groups whose members were not together before. Ids play no part: a new group may have split off from
// the community that first took its members in, or have inherited the id of a stranger's.
#include <fmt/format.h>

#include "analysis/history/calendar.hpp"
#include "analysis/history/residents.hpp"
#include "analysis/questions/answers.hpp"

namespace shoal {
namespace {

constexpr std::size_t kSmallestGroup = 3;
// A group is new if a smaller share of its pairs of members were in one community.
constexpr double kMostTogether = 0.25;
// Nor is it new if half its members came in parties of this many. Those are old groups that have merged.
constexpr std::size_t kLargeParty = 6;
// Candidates whose absent members are looked up in one walk back through the steps.
constexpr std::size_t kLeastTraced = 64;

struct Candidate {
  Profile profile;
  std::span<Resident> members;
  double together = 0;
  // As of the last rate().
  double score = 0;

  bool is_weighed() const { return profile.inner_weight + profile.outer_weight > 0; }
  // Its members have at least as much weight among themselves as with others.
  bool is_tight() const { return 2 * profile.inner_weight >= profile.outer_weight; }
  void rate() {
    score = (is_weighed() ? profile.tightness() : std::log2(profile.size)) * (1 - together / kMostTogether);
  }
  std::pair<double, CommunityId> rank() const { return {-score, profile.id}; }
};

// 1 for old groups that have merged. Sorts the members by where they were.
double share_together(std::span<Resident> members) {
  std::ranges::sort(members, {}, &Resident::former);
  double pairs = 0;
  std::size_t in_parties = 0;
  for (std::size_t i = 0, first = 0; i < members.size() && members[i].former != kNoCommunity; ++i) {
    if (members[i].former != members[first].former) first = i;
    pairs += static_cast<double>(i - first);
    if (i - first + 1 >= kLargeParty) in_parties += i - first + 1 == kLargeParty ? kLargeParty : 1;
  }
  if (2 * in_parties >= members.size()) return 1;
  const auto size = static_cast<double>(members.size());
  return 2 * pairs / (size * (size - 1));
}

// The best first.
Array<Candidate> find_candidates(const History& history, Array<Resident>& members, std::size_t position) {
  const Executor& executor = history.executor();
  const auto starts =
      run_starts(executor, members.size(), [&](std::size_t i) { return members[i].community; });
  auto candidates =
      collect<Candidate>(executor, starts.size() - 1, kMediumGrain, [&](Range range, auto& out) {
        for (std::size_t run = range.begin; run < range.end; ++run) {
          const std::span<Resident> own(&members[starts[run]], starts[run + 1] - starts[run]);
          const double together = own.size() < kSmallestGroup ? 1 : share_together(own);
          if (together < kMostTogether) out.push_back({{own[0].community, 0, 0, 0}, own, together});
        }
      });
  const auto ids =
      tabulate(executor, candidates.size(), [&](std::size_t i) { return candidates[i].profile.id; });
  const std::vector<Profile> weights = weights_at(history, ids, position);
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    candidates[i].profile = weights[i];
    candidates[i].profile.size = static_cast<std::uint32_t>(candidates[i].members.size());
    candidates[i].rate();
  }
  candidates = filter<Candidate>(executor, candidates, [](const Candidate& any) { return any.is_tight(); });
  std::ranges::sort(candidates, {}, &Candidate::rank);
  return candidates;
}

// Someone who was absent just before the span counts as in the community that they last left. A family that
// has been silent for a while is no news.
void trace_absent(History& history, std::span<Candidate> candidates, std::size_t before) {
  std::multimap<Name, Resident*> absent;
  for (const Candidate& candidate : candidates) {
    for (Resident& member : candidate.members) {
      if (member.former == kNoCommunity) absent.emplace(member.vertex, &member);
    }
  }
  std::vector<RowKey> keys;
  for (std::size_t position = before + 1; !absent.empty() && position-- > 0;) {
    if (keys.size() != absent.size()) {
      keys.clear();
      for (const auto& [vertex, member] : absent) keys.push_back(key_of_vertex(history.names(), vertex));
      std::ranges::sort(keys);
    }
    history.for_rows_about(Growing::kMoves, position, keys, [&](const ResultRow& row) {
      const auto [first, end] = absent.equal_range(history.name_in(row, 1));
      for (auto found = first; found != end; ++found)
        row.for_each_community(3, [&](CommunityId id) { found->second->former = id; });
      absent.erase(first, end);
    });
  }
  for (Candidate& candidate : candidates) {
    candidate.together = share_together(candidate.members);
    candidate.rate();
  }
}

std::string reason_for(const Candidate& group, std::size_t newcomers, std::size_t sources,
                       const std::string& since) {
  const std::size_t size = group.members.size();
  std::string reason = fmt::format("None of its {} had been seen before {}.", counted(size, "member"), since);
  if (newcomers < size) {
    const std::string came = counted(sources, "community", "communities");
    reason = fmt::format(
        "Before {}, {} of the pairs among its {} had been in one community: {}.", since,
        group.together == 0 ? "none" : fmt::format("only {:.0f}%", std::ceil(100 * group.together)),
        counted(size, "member"),
        newcomers == 0 ? "they came from " + came
                       : fmt::format("{} had not been seen, and {} came from {}", with_commas(newcomers),
                                     with_commas(size - newcomers), came));
  }
  if (!group.is_weighed()) return reason;
  const auto [id, count, inner, outer] = group.profile;
  return reason + fmt::format(" Its inner ties weigh {} a member, and are {:.0f}% of all its weight.",
                              in_three_digits(inner / count), 100 * inner / (inner + outer));
}

Json group_json(const History& history, const Candidate& group, std::size_t since) {
  std::vector<Name> vertices;
  std::size_t newcomers = 0;
  std::size_t sources = 0;
  for (std::size_t i = 0; i < group.members.size(); ++i) {
    const CommunityId former = group.members[i].former;
    vertices.push_back(group.members[i].vertex);
    newcomers += former == kNoCommunity ? 1 : 0;
    sources += former != kNoCommunity && (i == 0 || former != group.members[i - 1].former) ? 1 : 0;
  }
  std::ranges::sort(vertices, [&](Name a, Name b) { return history.names().less(a, b); });
  return {{"community", group.profile.id},
          {"size", vertices.size()},
          {"members", ids_json(history, vertices)},
          {"newcomers", newcomers},
          {"share_together_before", group.together},
          {"inner_weight", group.is_weighed() ? Json(group.profile.inner_weight) : Json()},
          {"outer_weight", group.is_weighed() ? Json(group.profile.outer_weight) : Json()},
          {"reason", reason_for(group, newcomers, sources, describe_step(history, since))}};
}

}  // namespace

Json find_new_groups(History& history, StepSpan span, std::size_t most) {
  Array<Resident> members = list_residents(history, span.first - 1, span.last);
  Array<Candidate> candidates = find_candidates(history, members, span.last);
  // Tracing can only lower a score, so it stops once enough are ahead of all that are left.
  std::vector<Candidate> best;
  for (std::size_t traced = 0; traced < candidates.size();) {
    if (best.size() >= most && (most == 0 || best[most - 1].rank() < candidates[traced].rank())) break;
    const std::span<Candidate> next(
        &candidates[traced],
        std::min(candidates.size() - traced, std::max({kLeastTraced, 2 * most, traced})));
    trace_absent(history, next, span.first - 1);
    std::ranges::copy_if(next, std::back_inserter(best),
                         [](const Candidate& any) { return any.together < kMostTogether; });
    std::ranges::sort(best, {}, &Candidate::rank);
    traced += next.size();
  }
  Json groups = Json::array();
  for (const Candidate& group : std::span(best).first(std::min(best.size(), most)))
    groups.push_back(group_json(history, group, span.first));
  return groups;
}

}  // namespace shoal
