#include "analysis/history/lookups.hpp"

#include <fmt/format.h>

#include <set>
#include <unordered_map>

#include "io/ids/id_normalizer.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// Those that have one of the communities in this column.
template <class T, class Parse>
Array<T> rows_of(const ResultTable& table, CommunityIds communities, std::size_t column, const Parse& parse) {
  return table.gather<T>(table.rows(), [&](const ResultRow& row, Array<T>& out) {
    if (is_among(communities, row.whole(column))) out.push_back(parse(row));
  });
}

}  // namespace

std::map<Name, std::vector<Stay>> paths_of(History& history, std::span<const Name> vertices) {
  std::vector<RowKey> keys;
  for (const Name vertex : vertices) keys.push_back(key_of_vertex(history.names(), vertex));
  std::ranges::sort(keys);
  std::map<Name, std::vector<Stay>> paths;
  for (std::size_t position = 0; position <= history.last(); ++position) {
    history.for_rows_about(Growing::kMoves, position, keys, [&](const ResultRow& row) {
      const Name vertex = history.name_in(row, 1);
      if (!std::ranges::binary_search(vertices, vertex)) return;
      std::vector<Stay>& path = paths[vertex];
      if (path.empty() || path.back().position != position) path.push_back({position, {}});
      if (row.community(2) != kNoCommunity) path.back().communities.push_back(row.community(2));
    });
  }
  return paths;
}

Name vertex_called(History& history, std::string_view id) {
  if (!history.options().read.normalize_ids) return history.name_of(id);
  const IdNormalizer normalizer(history.options().read.country);
  const std::array spellings{history.name_of(normalizer(id)),
                             history.name_of(normalizer.former_spelling(id))};
  return spellings[0] == spellings[1] || !paths_of(history, {spellings.data(), 1}).empty() ||
                 paths_of(history, {&spellings[1], 1}).empty()
             ? spellings[0]
             : spellings[1];
}

std::vector<Stay> path_of(History& history, Name vertex) {
  auto paths = paths_of(history, {&vertex, 1});
  if (!paths.empty()) return std::move(paths[vertex]);
  const std::string id = history.id_of(vertex);
  Array<Name> spellings;
  for (const char* prefix : {"+", "0", "00", "left:", "right:"})
    spellings.push_back(vertex_called(history, prefix + id));
  spellings.push_back(vertex_called(history, id.substr(std::min(id.size(), id.find_first_not_of("+0")))));
  sort_unique(history.executor(), spellings);
  paths = paths_of(history, spellings);
  throw InputError(fmt::format("{}: there is no vertex {}; {}", history.folder().string(), quote(id),
                               paths.empty()
                                   ? "give the id as it is in the input"
                                   : "did you mean " + quote(history.id_of(paths.begin()->first)) + "?"));
}

Array<Passage> net_passages(Array<Passage> passages) {
  const auto pair_of = [](const Passage& passage) { return std::pair(passage.vertex, passage.community); };
  std::ranges::sort(passages, {}, pair_of);
  Array<Passage> net;
  for (std::size_t first = 0, end = 0; first < passages.size(); first = end) {
    int gained = 0;
    for (; end < passages.size() && pair_of(passages[end]) == pair_of(passages[first]); ++end)
      gained += passages[end].joins ? 1 : -1;
    if (gained != 0) net.push_back({passages[first].vertex, passages[first].community, gained > 0});
  }
  return net;
}

// With overlap, each of a vertex's rows has all its former communities, and may have one of them again.
Array<Passage> passages_in(History& history, CommunityIds communities, std::size_t position) {
  Array<Passage> passages;
  Name earlier = kNoName;
  history.for_rows_about(Growing::kMoves, position, keys_of(communities), [&](const ResultRow& row) {
    const Name vertex = history.name_in(row, 1);
    if (is_among(communities, row.community(2))) passages.push_back({vertex, row.community(2), true});
    if (std::exchange(earlier, vertex) == vertex) return;
    row.for_each_community(3, [&](CommunityId former) {
      if (is_among(communities, former)) passages.push_back({vertex, former, false});
    });
  });
  return net_passages(std::move(passages));
}

MemberLists members_of_leaves(History& history, CommunityIds communities, std::size_t position) {
  // For each member, since when it has been one.
  std::map<CommunityId, std::unordered_map<Name, std::size_t>> members;
  MemberLists lists;
  const auto take = [&](std::span<const Passage> passages, bool forwards, std::size_t since) {
    for (const auto& [vertex, community, joins] : passages) {
      if (joins == forwards) {
        members[community][vertex] = since;
      } else {
        members[community].erase(vertex);
      }
    }
  };
  Array<Passage> at_end;
  const bool is_near_end = history.last() - position <= position;
  if (is_near_end) {
    at_end = rows_of<Passage>(history.closing("membership.csv"), communities, 1, [&](const ResultRow& row) {
      return Passage{history.name_in(row, 0), row.whole(1), true};
    });
  }
  lists.by_seniority = at_end.empty() && position < history.last();
  if (lists.by_seniority) {
    for (std::size_t at = 0; at <= position; ++at) take(passages_in(history, communities, at), true, at);
  } else {
    take(at_end, true, 0);
    for (std::size_t at = history.last(); at > position; --at)
      take(passages_in(history, communities, at), false, 0);
  }
  for (const auto& [community, own] : members) {
    std::vector<std::pair<Name, std::size_t>> ranked(own.begin(), own.end());
    std::ranges::sort(ranked, [&](const auto& a, const auto& b) {
      return a.second != b.second ? a.second < b.second : history.names().less(a.first, b.first);
    });
    for (const auto& [vertex, since] : ranked) lists.of[community].push_back(vertex);
  }
  return lists;
}

namespace {

Array<CommunityId> all_among(const Executor& executor, const LeavesOf& lists) {
  Array<CommunityId> all;
  for (const auto& [id, own] : lists) all.append(own);
  sort_unique(executor, all);
  return all;
}

std::vector<std::vector<Name>> members_in_tree_at_each(History& history, std::span<const Moment> moments) {
  std::map<std::size_t, Array<CommunityId>> wanted;
  for (const auto& [community, position] : moments) wanted[position].push_back(community);
  std::vector<std::vector<Name>> lists(moments.size());
  for (auto& [position, ids] : wanted) {
    sort_unique(history.executor(), ids);
    MemberLists found = members_at(history, ids, position);
    for (std::size_t i = 0; i < moments.size(); ++i) {
      if (moments[i].position == position) lists[i] = found.of[moments[i].community];
    }
  }
  return lists;
}

}  // namespace

MemberLists members_at(History& history, CommunityIds communities, std::size_t position) {
  if (!history.is_nested()) return members_of_leaves(history, communities, position);
  const auto leaves = leaves_at(history, communities, position);
  MemberLists of_leaves = members_of_leaves(history, all_among(history.executor(), leaves), position);
  MemberLists lists{.by_seniority =
                        of_leaves.by_seniority && !history.divides_communities() &&
                        std::ranges::all_of(leaves, [](const auto& own) { return own.second.size() == 1; })};
  for (const auto& [id, own] : leaves) {
    std::vector<Name> members;
    for (const CommunityId leaf : own) std::ranges::copy(of_leaves.of[leaf], std::back_inserter(members));
    if (!lists.by_seniority)
      std::ranges::sort(members, [&](Name a, Name b) { return history.names().less(a, b); });
    if (!members.empty()) lists.of[id] = std::move(members);
  }
  return lists;
}

std::vector<std::vector<Name>> members_at_each(History& history, std::span<const Moment> moments) {
  if (moments.empty()) return {};
  if (history.is_nested()) return members_in_tree_at_each(history, moments);
  Array<CommunityId> ids =
      tabulate(history.executor(), moments.size(), [&](std::size_t i) { return moments[i].community; });
  sort_unique(history.executor(), ids);
  std::multimap<std::size_t, std::size_t, std::greater<>> latest_first;
  for (std::size_t i = 0; i < moments.size(); ++i) latest_first.emplace(moments[i].position, i);
  std::size_t reached = latest_first.begin()->first;
  std::map<CommunityId, std::set<Name>> members;
  for (const auto& [id, own] : members_at(history, ids, reached).of)
    members[id].insert(own.begin(), own.end());
  std::vector<std::vector<Name>> lists(moments.size());
  for (const auto& [position, i] : latest_first) {
    for (; reached > position; --reached) {
      for (const auto& [vertex, community, joins] : passages_in(history, ids, reached)) {
        if (joins) members[community].erase(vertex);
        if (!joins) members[community].insert(vertex);
      }
    }
    lists[i].assign(members[moments[i].community].begin(), members[moments[i].community].end());
  }
  return lists;
}

std::vector<EventRow> events_of(const History& history, CommunityIds communities, std::size_t last) {
  const std::vector<RowKey> keys = keys_of(communities);
  std::vector<EventRow> events;
  for (std::size_t position = 0; position <= last; ++position) {
    history.for_rows_about(Growing::kEvents, position, keys, [&](const ResultRow& row) {
      const EventRow event = EventRow::of(row);
      if (is_among(communities, event.community) || is_among(communities, event.other))
        events.push_back(event);
    });
  }
  return events;
}

std::optional<EventRow> beginning_of(const History& history, CommunityId community, std::size_t last) {
  const RowKey key = key_of_community(community);
  std::optional<EventRow> found;
  for (std::size_t position = last + 1; !found && position-- > 0;) {
    history.for_rows_about(Growing::kEvents, position, {&key, 1}, [&](const ResultRow& row) {
      const EventRow event = EventRow::of(row);
      if (event.community == community &&
          (event.kind == EventKind::kBirth || event.kind == EventKind::kSplit))
        found = event;
    });
  }
  return found;
}

std::vector<Profile> weights_at(const History& history, CommunityIds communities, std::size_t position) {
  std::vector<Profile> profiles;
  for (const CommunityId id : communities) profiles.push_back({id, 0, 0, 0});
  const auto profile_of = [&](CommunityId id) -> Profile& {
    return *std::ranges::lower_bound(profiles, id, {}, &Profile::id);
  };
  if (const auto ties = position == history.last() ? history.closing_if_there("ties.csv") : std::nullopt) {
    for (const CommunityTie& tie : rows_of<CommunityTie>(*ties, communities, 0, tie_in)) {
      Profile& profile = profile_of(tie.community);
      (tie.other == tie.community ? profile.inner_weight : profile.outer_weight) += tie.weight;
    }
    if (!history.is_nested()) return profiles;
  }
  std::vector<CommunityId> open;
  for (const Profile& profile : profiles) {
    if (profile.inner_weight + profile.outer_weight == 0) open.push_back(profile.id);
  }
  for (std::size_t at = position + 1; !open.empty() && at-- > 0;) {
    history.for_rows_about(Growing::kCommunities, at, keys_of(open), [&](const ResultRow& row) {
      if (is_among(open, row.whole(2))) profile_of(row.whole(2)) = profile_in(row);
    });
    std::erase_if(open, [&](CommunityId id) { return profile_of(id).size > 0; });
  }
  return profiles;
}

std::map<CommunityId, std::vector<KeyMember>> hubs_of(History& history, CommunityIds communities) {
  struct HubRow {
    CommunityId community;
    KeyMember member;
  };
  std::map<CommunityId, std::vector<KeyMember>> hubs;
  const auto parse = [&](const ResultRow& row) {
    return HubRow{
        row.whole(0),
        {history.name_in(row, 2), row.whole(3), row.size() > 4 ? std::optional(row.whole(4)) : std::nullopt}};
  };
  const auto leaves = history.is_nested() ? leaves_at(history, communities, history.last()) : LeavesOf();
  const Array<CommunityId> all = all_among(history.executor(), leaves);
  for (const HubRow& hub : rows_of<HubRow>(history.closing("hubs.csv"),
                                           leaves.empty() ? communities : CommunityIds(all), 0, parse))
    hubs[hub.community].push_back(hub.member);
  // The best of a community with parts are among the best of its leaves.
  for (const auto& [id, own] : leaves) {
    std::vector<KeyMember> best;
    for (const CommunityId leaf : own) std::ranges::copy(hubs[leaf], std::back_inserter(best));
    std::ranges::stable_sort(best, std::greater<>{}, [](const KeyMember& hub) {
      return hub.inner_neighbours.value_or(hub.neighbours);
    });
    best.resize(std::min(best.size(), kHubsOfCommunity));
    hubs[id] = std::move(best);
  }
  return hubs;
}

}  // namespace shoal
