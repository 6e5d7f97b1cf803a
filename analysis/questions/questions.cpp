#include "analysis/questions/questions.hpp"

#include <fmt/format.h>

#include "analysis/history/calendar.hpp"
#include "analysis/questions/confirmed.hpp"

namespace shoal {
namespace {

constexpr std::size_t kUsualTop = 100;
// A group needs a few days to show.
constexpr std::size_t kStepsOfNewGroups = 7;

StepSpan span_of(const History& history, const Question& question) {
  const std::size_t last = question.at ? position_at(history, *question.at) : history.last();
  const std::size_t usual = question.new_groups ? last - std::min(last, kStepsOfNewGroups - 1) : last;
  const std::size_t first = question.since ? position_since(history, *question.since) : usual;
  if (first > last) throw OptionError("--since is after --at; swap them");
  return {first, last};
}

// Leaves out the steps in which the window was filling, unless they are all that has been asked for by name.
StepSpan settled_part(const History& history, const Question& question, StepSpan span, Json& notes) {
  const std::size_t settled = first_settled(history);
  if (span.first >= settled) return span;
  const bool is_filling = history.steps()[settled - 1].filling;
  if (span.last < settled && (question.at || question.since || !is_filling)) {
    if (is_filling) notes.push_back("the window was still filling, so most changes only reflect that");
    return span;
  }
  if (span.last < settled) {
    notes.push_back(
        "the window is still filling, so events would only reflect that; to see them anyway, name a step "
        "with --at");
  } else if (is_filling && question.since) {
    notes.push_back(fmt::format("the {} up to {} are left out, since the window was still filling",
                                history.confirms() && !question.new_groups ? "events" : "steps",
                                describe_step(history, settled - 1)));
  }
  return {settled, span.last};
}

// Each event gets those of its community just after it, or just before a death.
void add_traits_of_events(History& history, const AttributeFile& file, std::span<const EventRow> events,
                          Json& described) {
  std::vector<Moment> moments;
  for (const EventRow& event : events) {
    const std::size_t position = event.step - history.steps()[0].index;
    moments.push_back(
        {event.community, event.kind == EventKind::kDeath && position > 0 ? position - 1 : position});
  }
  Json concerned{{"groups", Json::array()}, {"notes", Json::array()}};
  for (const std::vector<Name>& members : members_at_each(history, moments))
    concerned["groups"].push_back({{"members", ids_json(history, members)}});
  add_attributes(history, file, concerned, ids_in_confirmed(described["confirmed"]));
  if (history.confirms()) described["names"] = std::move(concerned["names"]);
  for (std::size_t i = 0; i < events.size(); ++i)
    described["events"][i]["traits"] = concerned["groups"][i]["traits"];
  described["notes"] = concerned["notes"];
}

// A confirmed change is one while the window fills too, so those are of all steps that were `asked` for.
Json describe_changes(History& history, const Question& question, StepSpan span, StepSpan asked) {
  const StepRow& step = history.steps()[span.last];
  Json described{{"vertices", step.vertices},     {"communities", step.communities},
                 {"modularity", step.modularity}, {"events", Json::array()},
                 {"counts", Json::object()},      {"abnormal_steps", Json::array()}};
  if (history.is_nested()) described["communities_by_level"] = count_by_level(tree_at(history, span.last));
  const RankedEvents ranked = rank_events(history, span, question.top.value_or(kUsualTop));
  for (const EventRow& event : ranked.events) described["events"].push_back(event_json(history, event));
  for (std::size_t kind = 0; kind < kEventKinds; ++kind)
    described["counts"][std::string(name_of(static_cast<EventKind>(kind)))] = ranked.counts[kind];
  described["event_count"] = std::accumulate(ranked.counts.begin(), ranked.counts.end(), std::size_t{0});
  for (std::size_t position = span.first; position <= span.last; ++position) {
    if (history.steps()[position].abnormal)
      described["abnormal_steps"].push_back(step_json(history, position));
  }
  add_confirmed(history, asked, {}, question.top.value_or(kUsualTop), described);
  if (!question.attributes.path.empty())
    add_traits_of_events(history, question.attributes, ranked.events, described);
  if (!history.confirms() && history.steps()[span.last].index > 0)
    described["notes"].push_back(caveat_of_chance(history));
  return described;
}

Json describe_new_groups(History& history, StepSpan span, std::size_t most, Json& notes) {
  if (span.last == 0 && span.first == 0) notes.push_back("there is no earlier step to compare with");
  Json groups =
      span.first <= span.last && span.last > 0 ? find_new_groups(history, span, most) : Json::array();
  if (!groups.empty() && groups[0]["inner_weight"].is_null())
    notes.push_back(
        "these results have no weights, so groups are ranked by their size and not by how tight they are");
  return {{"groups", std::move(groups)}};
}

}  // namespace

Answer answer(const Executor& executor, const std::filesystem::path& folder, const Question& question) {
  if (static_cast<int>(question.vertex.has_value()) + static_cast<int>(question.community.has_value()) +
          static_cast<int>(question.new_groups) >
      1)
    throw OptionError("choose one of --vertex, --community and --new-groups");
  if (question.vertex && question.since)
    throw OptionError("--since does not apply to --vertex, whose history starts with the first step");
  History history(executor, folder);
  const StepSpan asked = span_of(history, question);
  StepSpan span = asked;
  const std::size_t most = question.top.value_or(kUsualTop);
  const bool is_about_changes = !question.vertex && !question.community && !question.new_groups;
  Json notes = Json::array();
  if (is_about_changes || question.new_groups) span = settled_part(history, question, span, notes);

  if (question.new_groups && span.first == 0 && span.last > 0) span.first = 1;
  if (history.steps()[0].index > 0 && (question.vertex || question.community || span.first <= 1))
    notes.push_back(fmt::format("this folder begins at {}, and knows nothing of the steps before",
                                describe_step(history, 0)));

  Json described;
  if (question.vertex) {
    described = describe_vertex(history, *question.vertex, span.last);
    add_confirmed(history, {0, span.last}, {.vertex = vertex_called(history, *question.vertex)}, most,
                  described);
    if (!history.confirms() && described["history"].size() > 1) notes.push_back(caveat_of_chance(history));
  }
  if (question.community) {
    described = describe_community(history, *question.community, span, most);
    add_confirmed(history, {0, span.last}, {.community = question.community}, most, described);
  }
  if (question.new_groups) described = describe_new_groups(history, span, most, notes);
  if (is_about_changes)
    described = describe_changes(history, question, {std::min(span.first, span.last + 1), span.last}, asked);
  described.update(step_json(history, span.last));
  described["last_step"] = history.steps().back().index;
  if (!question.vertex) described["since"] = step_json(history, std::min(span.first, span.last));
  if (is_about_changes && history.confirms()) described["confirmed_since"] = step_json(history, asked.first);
  if (span.last == history.last() && history.is_last_step_provisional())
    notes.push_back("the last step is provisional: the next run does it again");
  for (const Json& note : described.value("notes", Json::array())) notes.push_back(note);
  described["notes"] = std::move(notes);
  if (!question.attributes.path.empty() && !is_about_changes)
    add_attributes(history, question.attributes, described,
                   ids_in_confirmed(described.value("confirmed", Json())));
  return {described.dump(2, ' ', false, Json::error_handler_t::replace) + '\n',
          as_text(described, question.top)};
}

}  // namespace shoal
