// The answers as JSON, for questions and for the report.
#pragma once

#include "analysis/attributes/attribute_file.hpp"
#include "analysis/history/lookups.hpp"

namespace shoal {

using Json = nlohmann::json;

// Positions of steps, both included.
struct StepSpan {
  std::size_t first;
  std::size_t last;
};

// The first position that is neither the run's start nor a step in which the window is filling. It may be
// past the last.
std::size_t first_settled(const History& history);

struct RankedEvents {
  // The weightiest first.
  std::vector<EventRow> events;
  // Of all, by kind.
  std::array<std::size_t, kEventKinds> counts{};
};

RankedEvents rank_events(const History& history, StepSpan span, std::size_t most);
void keep_weightiest(std::vector<EventRow>& events, std::size_t most);

// A sentence without its full stop.
std::string tell_event(const History& history, const EventRow& event);

// Its step, time and date.
Json step_json(const History& history, std::size_t position);
Json event_json(const History& history, const EventRow& event);
Json ids_json(const History& history, std::span<const Name> vertices);

Json describe_vertex(History& history, const std::string& id, std::size_t position);

// Joiners and leavers are those of the whole span.
Json describe_community(History& history, CommunityId id, StepSpan span, std::size_t most_events);

// The groups at the span's last step whose members were not together before its first, which must not be 0.
Json find_new_groups(History& history, StepSpan span, std::size_t most);

// Gives each object within the answer that has `members` its `traits`, and the answer the `names` of all its
// ids and of `more_ids`. An answer about a vertex also gets its `attributes`.
void add_attributes(const History& history, const AttributeFile& file, Json& answer,
                    const std::vector<std::string>& more_ids = {});

// With `most` events or groups, and as many members of one community.
std::string as_text(const Json& answer, std::optional<std::size_t> most);

}  // namespace shoal
