// What has changed, and how to tell it.
#include <fmt/format.h>

#include "analysis/history/calendar.hpp"
#include "analysis/questions/answers.hpp"

namespace shoal {

std::size_t first_settled(const History& history) {
  std::size_t position = history.steps().size();
  while (position > 0 && !history.steps()[position - 1].filling && history.steps()[position - 1].index > 0)
    --position;
  return position;
}

// Of two as weighty, the later comes first.
void keep_weightiest(std::vector<EventRow>& events, std::size_t most) {
  std::ranges::stable_sort(events, std::greater<>{},
                           [](const EventRow& event) { return std::pair(event.weight(), event.step); });
  events.resize(std::min(events.size(), most));
}

RankedEvents rank_events(const History& history, StepSpan span, std::size_t most) {
  RankedEvents ranked;
  std::uint64_t least = 0;
  const auto take = [&](std::span<const EventRow> part) {
    for (const EventRow& event : part) {
      ++ranked.counts[static_cast<std::size_t>(event.kind)];
      if (event.weight() >= least) ranked.events.push_back(event);
    }
    if (most == 0 || ranked.events.size() / 4 < most) return;
    keep_weightiest(ranked.events, most);
    least = ranked.events.back().weight();
  };
  history.table(Growing::kEvents)
      .scan<EventRow>(
          history.stretch(Growing::kEvents, span.first, span.last + 1),
          [](const ResultRow& row, auto& out) { out.push_back(EventRow::of(row)); }, take);
  keep_weightiest(ranked.events, most);
  return ranked;
}

namespace {

std::string tell_without_level(const EventRow& event) {
  const std::string members = counted(event.size, "member");
  switch (event.kind) {
    case EventKind::kBirth:
      return fmt::format("community {} {} with {}", event.community,
                         event.step == 0 ? "was there at the start" : "formed", members);
    case EventKind::kDeath:
      return fmt::format("community {} dissolved; it had {}", event.community, members);
    case EventKind::kMerge:
      return fmt::format("community {}, with {}, merged into {}, which now has {}", event.other,
                         counted(event.other_size, "member"), event.community, with_commas(event.size));
    case EventKind::kSplit:
      return fmt::format("community {}, with {}, split off from {}, which had {}", event.community, members,
                         event.other, with_commas(event.other_size));
    case EventKind::kGrow:
      return fmt::format("community {} grew to {}", event.community, members);
    case EventKind::kShrink:
      return fmt::format("community {} shrank to {}", event.community, members);
  }
  return "";
}

std::size_t position_of(const History& history, const EventRow& event) {
  return std::min(event.step - history.steps()[0].index, history.last());
}

}  // namespace

std::string tell_event(const History& history, const EventRow& event) {
  const std::optional<std::uint32_t> level =
      level_in_step(history, event.community, position_of(history, event));
  if (!level) return tell_without_level(event);
  // A part's members may well stay together, in its parent or at another level.
  if (event.kind == EventKind::kDeath && *level > 0)
    return fmt::format("at level {}, community {} ended; it had {}", *level, event.community,
                       counted(event.size, "member"));
  return fmt::format("at level {}, {}", *level, tell_without_level(event));
}

Json step_json(const History& history, std::size_t position) {
  const StepRow& step = history.steps()[position];
  return {{"step", step.index}, {"time", step.time}, {"date", date_of(history, position)}};
}

Json event_json(const History& history, const EventRow& event) {
  const bool has_other = event.other != kNoCommunity;
  Json described = step_json(history, position_of(history, event));
  described.update({{"event", name_of(event.kind)},
                    {"community", event.community},
                    {"other", has_other ? Json(event.other) : Json()},
                    {"size", event.size},
                    {"other_size", has_other ? Json(event.other_size) : Json()},
                    {"text", tell_event(history, event)}});
  if (history.is_nested()) {
    const std::optional<std::uint32_t> level =
        level_in_step(history, event.community, position_of(history, event));
    described["level"] = level ? Json(*level) : Json();
  }
  return described;
}

Json ids_json(const History& history, std::span<const Name> vertices) {
  Json ids = Json::array();
  for (const Name vertex : vertices) ids.push_back(history.id_of(vertex));
  return ids;
}

}  // namespace shoal
