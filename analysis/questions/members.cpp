// One vertex, and one community.
#include <fmt/format.h>

#include "analysis/history/calendar.hpp"
#include "analysis/questions/answers.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostGenerations = 10;

// The best-connected are known for the end only. Failing those, the ones who have been members for longest.
void add_key_members(History& history, CommunityId id, MemberLists& lists, Json& described) {
  const std::vector<Name>& members = lists.of[id];
  std::vector<Name> key;
  if (lists.by_seniority) {
    key.assign(members.begin(),
               members.begin() + static_cast<std::ptrdiff_t>(std::min(members.size(), kHubsOfCommunity)));
  } else {
    auto hubs = hubs_of(history, {&id, 1});
    for (const KeyMember& hub : hubs[id]) {
      if (std::ranges::count(members, hub.vertex) > 0) key.push_back(hub.vertex);
    }
  }
  described["key_members"] = ids_json(history, key);
  described["key_members_by"] = lists.by_seniority ? "seniority" : "neighbours";
}

void add_passages(History& history, CommunityId id, StepSpan span, Json& described) {
  // The first step of a folder that a state has moved to lists everyone, as if they had just come.
  if (span.first == 0 && history.steps()[0].index > 0) span.first = 1;
  Array<Passage> passages;
  const auto add_all = [&](std::size_t position, bool joins) {
    MemberLists lists = members_at(history, {&id, 1}, position);
    for (const Name vertex : lists.of[id]) passages.push_back({vertex, id, joins});
  };
  if (history.is_nested()) {
    // The moves know only of leaves.
    add_all(span.last, true);
    if (span.first > 0) add_all(span.first - 1, false);
  } else {
    for (std::size_t position = span.first; position <= span.last; ++position)
      passages.append(passages_in(history, {&id, 1}, position));
  }
  std::array<std::vector<Name>, 2> passers;
  for (const Passage& passage : net_passages(std::move(passages)))
    passers[passage.joins ? 0 : 1].push_back(passage.vertex);
  for (std::vector<Name>& some : passers)
    std::ranges::sort(some, [&](Name a, Name b) { return history.names().less(a, b); });
  described["joiners"] = ids_json(history, passers[0]);
  described["leavers"] = ids_json(history, passers[1]);
}

// How it began, then how the one that it split off from began, and so on.
Json ancestry_of(const History& history, CommunityId id, std::size_t position) {
  Json ancestry = Json::array();
  while (ancestry.size() < kMostGenerations) {
    const std::optional<EventRow> beginning = beginning_of(history, id, position);
    if (!beginning) break;
    ancestry.push_back(event_json(history, *beginning));
    position = beginning->step - history.steps()[0].index;
    if (beginning->kind != EventKind::kSplit || position-- == 0) break;
    id = beginning->other;
  }
  return ancestry;
}

Json nodes_json(std::span<const TreeNode> nodes) {
  Json described = Json::array();
  for (const TreeNode& node : nodes)
    described.push_back({{"community", node.community}, {"level", node.level}, {"size", node.size}});
  return described;
}

void add_place_in_tree(const History& history, CommunityId id, std::size_t position, Json& described) {
  const std::vector<TreeNode> path = path_to(history, id, position);
  std::vector<TreeNode> parts = parts_at(history, {&id, 1}, position);
  std::ranges::stable_sort(parts, std::greater<>{}, &TreeNode::size);
  described.update({{"path", nodes_json(path)},
                    {"parts", nodes_json(parts)},
                    {"level", path.empty() ? Json() : Json(path.back().level)},
                    {"parent", path.size() < 2 ? Json() : Json(path.back().parent)}});
}

}  // namespace

Json describe_vertex(History& history, const std::string& id, std::size_t position) {
  const Name vertex = vertex_called(history, id);
  Json described{{"vertex", history.id_of(vertex)},
                 {"history", Json::array()},
                 {"community", nullptr},
                 {"members", Json::array()}};
  std::vector<CommunityId> communities;
  for (const Stay& stay : path_of(history, vertex)) {
    if (stay.position > position) break;
    communities = stay.communities;
    Json& told = described["history"].emplace_back(step_json(history, stay.position));
    told["community"] = communities.empty() ? Json() : Json(communities[0]);
    told["communities"] = communities;
  }
  described["communities"] = communities;
  if (history.is_nested())
    described["path"] =
        nodes_json(path_to(history, communities.empty() ? kNoCommunity : communities[0], position));
  if (communities.empty()) return described;
  described["community"] = communities[0];
  described["members"] =
      ids_json(history, members_at(history, {communities.data(), 1}, position).of[communities[0]]);
  return described;
}

Json describe_community(History& history, CommunityId id, StepSpan span, std::size_t most_events) {
  MemberLists lists = members_at(history, {&id, 1}, span.last);
  const std::vector<Name>& members = lists.of[id];
  std::vector<EventRow> events = events_of(history, {&id, 1}, history.last());
  if (events.empty() && members.empty() && members_at(history, {&id, 1}, 0).of.empty()) {
    throw InputError(fmt::format("{}: there is no community {}; membership.csv and events.csv have the ids",
                                 history.folder().string(), id));
  }
  Json described{
      {"community", id},         {"size", members.size()},  {"members", ids_json(history, members)},
      {"inner_weight", nullptr}, {"outer_weight", nullptr}, {"end", nullptr},
      {"events", Json::array()}};
  if (!members.empty()) {
    const Profile profile = weights_at(history, {&id, 1}, span.last)[0];
    if (profile.inner_weight + profile.outer_weight > 0)
      described.update({{"inner_weight", profile.inner_weight}, {"outer_weight", profile.outer_weight}});
  }
  if (history.is_nested()) add_place_in_tree(history, id, span.last, described);
  add_key_members(history, id, lists, described);
  add_passages(history, id, span, described);
  described["ancestry"] = ancestry_of(history, id, span.last);
  if (members.empty() && !events.empty() && events[0].step > history.steps()[span.last].index)
    described["notes"].push_back("it begins only at " +
                                 describe_step(history, events[0].step - history.steps()[0].index));

  std::erase_if(events, [&](const EventRow& event) { return event.step > history.steps()[span.last].index; });
  for (const EventRow& event : events) {
    const bool is_end =
        event.kind == EventKind::kDeath || (event.kind == EventKind::kMerge && event.other == id);
    if (is_end && members.empty()) described["end"] = event_json(history, event);
  }
  // The ancestry has its beginning.
  std::erase_if(events, [&](const EventRow& event) {
    return event.community == id && (event.kind == EventKind::kBirth || event.kind == EventKind::kSplit);
  });
  described["event_count"] = events.size();
  keep_weightiest(events, most_events);
  for (const EventRow& event : events) described["events"].push_back(event_json(history, event));
  return described;
}

}  // namespace shoal
