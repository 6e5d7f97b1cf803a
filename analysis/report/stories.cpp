#include "analysis/report/stories.hpp"

#include <set>

#include "analysis/history/calendar.hpp"

namespace shoal {
namespace {

constexpr std::size_t kPeopleInStory = 90;

struct Storyline {
  std::vector<CommunityId> communities;
  // The positions before and after.
  std::array<std::size_t, 2> positions;
  std::vector<Name> leads;
};

Json draw_plot(History& history, const Storyline& plot) {
  std::vector<Moment> moments;
  for (const std::size_t position : plot.positions) {
    for (const CommunityId id : plot.communities) moments.push_back({id, position});
  }
  const std::vector<std::vector<Name>> members = members_at_each(history, moments);
  Json story;
  std::map<Name, std::array<std::optional<CommunityId>, 2>> homes;
  for (std::size_t i = 0; i < moments.size(); ++i) {
    const std::size_t side = i / plot.communities.size();
    Json& scene = story[side == 0 ? "before" : "after"];
    if (scene.is_null())
      scene = {{"step", history.steps()[plot.positions[side]].index}, {"groups", Json::array()}};
    if (!members[i].empty()) scene["groups"].push_back({moments[i].community, members[i].size()});
    for (const Name vertex : members[i]) homes[vertex][side] = moments[i].community;
  }
  // Everyone who goes the same way is sampled at one rate, and no way is left out.
  const std::size_t stride = (homes.size() + kPeopleInStory - 1) / kPeopleInStory;
  std::map<std::array<std::optional<CommunityId>, 2>, std::size_t> met;
  const auto id_or_null = [](std::optional<CommunityId> id) { return id ? Json(*id) : Json(); };
  story["people"] = Json::array();
  for (const auto& [vertex, way] : homes) {
    const bool leads = std::ranges::count(plot.leads, vertex) > 0;
    if (met[way]++ % stride == 0 || leads)
      story["people"].push_back({history.id_of(vertex), id_or_null(way[0]), id_or_null(way[1]), leads});
  }
  story["is_sample"] = story["people"].size() < homes.size();
  return story;
}

// A change is confirmed days after it happened, and the communities may have followed it in between.
std::size_t position_before(const History& history, const std::string& since, std::size_t confirmed) {
  return std::min(confirmed > 0 ? confirmed - 1 : 0, last_position_before(history, since));
}

Json story_of_confirmed(History& history, const Json& change) {
  const std::size_t position = change["step"].get<std::size_t>() - history.steps()[0].index;
  Storyline plot{{}, {position_before(history, change["since"], position), position}, {}};
  for (const char* field : {"vertex", "community", "other"}) {
    if (change[field].is_string()) plot.leads.push_back(history.name_of(change[field].get<std::string>()));
    if (change[field].is_number()) plot.communities.push_back(change[field]);
  }
  Json story = draw_plot(history, plot);
  story.update({{"kind", change["kind"]}, {"step", change["step"]}, {"community", change["community"]}});
  return story;
}

Json story_of_event(History& history, const EventRow& event) {
  const std::size_t position = event.step - history.steps()[0].index;
  Json story =
      draw_plot(history, {{event.community, event.other}, {position > 0 ? position - 1 : 0, position}, {}});
  story.update({{"kind", name_of(event.kind)},
                {"step", event.step},
                {"community", event.community},
                {"text", tell_event(history, event)}});
  return story;
}

}  // namespace

Json tell_stories(History& history, const Json& confirmed, const Highlights& highlights) {
  Json stories = Json::array();
  if (confirmed.is_null()) {
    for (const std::vector<EventRow>* events : {&highlights.merges, &highlights.splits}) {
      if (!events->empty()) stories.push_back(story_of_event(history, events->front()));
    }
    return stories;
  }
  // They are listed kind by kind, with the latest last.
  std::map<std::string, std::size_t> latest;
  // A silent number that has a successor would tell the same story again.
  std::set<Json> replaced;
  for (std::size_t i = 0; i < confirmed.size(); ++i) {
    if (confirmed[i]["other"].is_string()) replaced.insert(confirmed[i]["other"]);
    const bool is_told =
        confirmed[i]["kind"] == name_of(ChangeKind::kSilent) && replaced.contains(confirmed[i]["vertex"]);
    if (!confirmed[i]["community"].is_null() && !is_told) latest[confirmed[i]["kind"]] = i;
  }
  for (std::size_t i = 0; i < confirmed.size(); ++i) {
    const auto chosen = latest.find(confirmed[i]["kind"]);
    if (chosen != latest.end() && chosen->second == i)
      stories.emplace_back(story_of_confirmed(history, confirmed[i]))["change"] = i;
  }
  return stories;
}

Json profiles_among(History& history, std::span<const Name> vertices) {
  const std::optional<ResultTable> table = history.closing_if_there("profiles.csv");
  if (!table || !history.account()["options"].contains("profiles")) return nullptr;
  const auto offsets = table->gather<std::uint64_t>(table->rows(), [&](const ResultRow& row, auto& out) {
    if (std::ranges::binary_search(vertices, history.name_in(row, 0))) out.push_back(row.offset());
  });
  Json rows = Json::array();
  table->for_rows_at(offsets, [&](const ResultRow& row) {
    Json& fields = rows.emplace_back(Json::array({history.id_of(history.name_in(row, 0))}));
    for (std::size_t column = 1; column < row.size(); ++column) fields.push_back(row.text(column));
  });
  return rows;
}

}  // namespace shoal
