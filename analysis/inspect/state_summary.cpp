#include "analysis/inspect/state_summary.hpp"

#include "run/state/saved_state.hpp"

namespace shoal {
namespace {

std::string value_of(const NamedValues& options, std::string_view flag) {
  const auto option = std::ranges::find(options, flag, &NamedValues::value_type::first);
  return option == options.end() ? "" : option->second;
}

void add_times(const TimelineFacts& timeline, StateSummary& summary) {
  summary.open_rows = timeline.rows.size();
  const bool is_log = !value_of(summary.options, "--every").empty();
  const auto text = [&](Micros time) {
    Archive::require(!is_log || (time >= 2 * kEarliestTime && time <= 2 * kLatestTime));
    return is_log ? Zone(value_of(summary.options, "--timezone")).describe(time)
                  : "step " + std::to_string(time);
  };
  if (is_log && summary.closed_steps > 0) summary.closed_until = text(timeline.closed_until);
  if (!timeline.rows.empty()) summary.latest_row = text(timeline.rows.back().time);
}

void add_sizes(const Executor& executor, Facts& facts, StateSummary& summary) {
  summary.edges = facts.confirmer ? facts.tie_edges : Graph(executor, facts.edges).edge_count();
  CommunityFacts& communities = facts.engine.communities;
  summary.vertices = communities.membership_counts.size() -
                     static_cast<std::size_t>(std::ranges::count(communities.membership_counts, 0U));
  sort_unique(executor, communities.memberships);
  summary.communities = communities.memberships.size();
  for (const auto& cohort : facts.window.cohorts) summary.window_contacts += cohort->size();
  summary.window_contacts -= facts.window.expired;
}

}  // namespace

bool is_state_file(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_regular_file(path, ignored) &&
         state_version_of(File::open_to_read(path));
}

StateSummary summarise_state(const Executor& executor, const std::filesystem::path& path) {
  StateSummary summary;
  SavedState::load(executor, path, [&](SavedState& state) {
    Facts& facts = state.facts();
    summary = {state.version(), facts.is_of_tracker, facts.options, facts.closed_steps};
    add_times(facts.timeline, summary);
    add_sizes(executor, facts, summary);
    summary.initial_vertices = facts.initial.labels.size();
    summary.inputs = facts.inputs;
    for (const Section& section : state.sections()) {
      if (summary.sections.empty() || summary.sections.back().name != section.name) {
        summary.sections.push_back(section);
      } else {
        summary.sections.back().fingerprint.size += section.fingerprint.size;
      }
    }
  });
  return summary;
}

}  // namespace shoal
