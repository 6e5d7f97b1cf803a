#include "run/state/fact_sections.hpp"

#include <array>

#include "run/state/version_2.hpp"

namespace shoal {
namespace {

void options_section(Archive& archive, Facts& facts) {
  archive(facts.is_of_tracker);
  facts.options.resize(archive.count(facts.options.size(), 16));
  for (auto& [flag, value] : facts.options) archive(flag, value);
}

void results_section(Archive& archive, Facts& facts) {
  for (Fingerprint& closed : std::span(facts.results).first(6)) archive(closed.size, closed.hash);
  archive(facts.lists_everyone, facts.results_edition);
}

void steps_front(Archive& archive, Facts& facts) { archive(facts.closed_steps); }

void steps_section(Archive& archive, Facts& facts) {
  steps_front(archive, facts);
  archive(facts.engine.modularity, facts.engine.draws, facts.engine.recent_churn);
}

void ids_section(Archive& archive, Facts& facts) { archive(facts.ids, facts.free_slots); }

void edges_section(Archive& archive, Facts& facts) { archive(facts.edges); }

void communities_section(Archive& archive, Facts& facts) {
  CommunityFacts& communities = facts.engine.communities;
  archive.packed(communities.entries, &CommunityFacts::Entry::id, &CommunityFacts::Entry::noted_size);
  archive.packed(communities.membership_counts);
  archive.packed(communities.memberships);
  archive(communities.next_id);
}

void initial_section(Archive& archive, Facts& facts) { archive(facts.initial, facts.keeps_initial); }

void fixed_section(Archive& archive, Facts& facts) { archive(facts.fixed, facts.fixed_ids); }

void inputs_section(Archive& archive, Facts& facts) {
  facts.inputs.resize(archive.count(facts.inputs.size(), 26));
  for (KnownInput& input : facts.inputs)
    archive(input.name, input.fingerprint.size, input.fingerprint.hash, input.finished, input.is_base);
}

void habits_section(Archive& archive, Facts& facts) {
  archive.choice(facts.habits.date_order, DateOrder::kYearFirst);
  archive.choice(facts.habits.number_kind, NumberKind::kSpreadsheetDays);
  archive.choice(facts.habits.decimal, DecimalMark::kComma);
  archive(facts.habits.has_guessed_point);
}

void serialize_rows(Archive& archive, RowFacts& facts) {
  const std::size_t count = archive.count(facts.borrowed.size(), 3);
  if (archive.is_loading()) facts.rows = to_be_filled<InputRow>(archive.executor(), count);
  // Differences wrap around.
  const auto put = [&](Range range, VarintWriter out) {
    InputRow previous{};
    for (const InputRow& row : facts.borrowed.subspan(range.begin, range.end - range.begin)) {
      out.put(static_cast<std::uint64_t>(row.time) - static_cast<std::uint64_t>(previous.time));
      out.put(zigzag(static_cast<std::int64_t>(row.line) - static_cast<std::int64_t>(previous.line)));
      out.put(std::uint64_t{row.op} << 2 | (row.until != kNoEnd ? 2U : 0U) | (row.weight != 1 ? 1U : 0U));
      if (row.weight != 1) out.put_real(row.weight);
      if (row.until != kNoEnd) out.put(zigzag(row.until));
      previous = row;
    }
    return out;
  };
  const auto get = [&](Range range, VarintReader in) {
    std::uint64_t time = 0;
    std::uint64_t line = 0;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      time += in.get();
      line += static_cast<std::uint64_t>(unzigzag(in.get()));
      const std::uint64_t code = in.get();
      const double weight = (code & 1) != 0 ? in.get_real() : 1;
      facts.rows[i] = make_row(static_cast<Op>(code >> 2 & 7), 0, 0, weight, static_cast<Micros>(time), line);
      if ((code & 2) != 0) facts.rows[i].until = unzigzag(in.get());
    }
    return in;
  };
  archive.chunks(count, 5 * kLongestVarint, put, get);
  archive(facts.ends);
}

void timeline_front(Archive& archive, Facts& facts) {
  archive(facts.timeline.pulled_until, facts.timeline.closed_until);
}

void timeline_section(Archive& archive, Facts& facts) {
  timeline_front(archive, facts);
  serialize_rows(archive, facts.timeline);
}

void ledger_section(Archive& archive, Facts& facts) { archive(facts.timeline.ledger); }

void intervals_section(Archive& archive, Facts& facts) { serialize_rows(archive, facts.intervals); }

void window_section(Archive& archive, Facts& facts) {
  WindowFacts& window = facts.window;
  archive(window.fractional, window.has_origin, window.origin, window.halvings);
  archive(window.expired);
}

void confirm_front(Archive& archive, Facts& facts) {
  archive(facts.results.back().size, facts.results.back().hash);
}

void confirm_section(Archive& archive, Facts& facts) {
  if (!facts.confirmer) facts.confirmer.emplace();
  confirm_front(archive, facts);
  archive(facts.tie_edges, *facts.confirmer);
}

bool has_confirmer(const Facts& facts) { return facts.confirmer.has_value(); }

void tree_section(Archive& archive, Facts& facts) {
  if (!facts.engine.tree) facts.engine.tree.emplace();
  archive(*facts.engine.tree);
}

bool has_tree(const Facts& facts) { return facts.engine.tree.has_value(); }

void tenures_section(Archive& archive, Facts& facts) {
  if (!facts.tenures) facts.tenures = std::make_shared<Tenures>();
  archive(*facts.tenures);
}

bool has_tenures(const Facts& facts) { return facts.tenures != nullptr; }

void late_limit_section(Archive& archive, Facts& facts) { archive(facts.max_degree_from); }

bool has_late_limit(const Facts& facts) { return facts.max_degree_from > 0; }

void folder_section(Archive& archive, Facts& facts) { archive(facts.folder_name, facts.is_saved_midway); }
bool has_folder(const Facts& facts) { return !facts.folder_name.empty() || facts.is_saved_midway; }

void spellings_section(Archive& archive, Facts& facts) { archive(facts.kept_spellings); }
bool has_spellings(const Facts& facts) { return !facts.kept_spellings.empty(); }

constexpr std::array kFactSections{
    FactSection{"options", 1, Subject::kInput, options_section},
    FactSection{"results", 1, Subject::kResults, results_section},
    FactSection{"steps", 1, Subject::kSteps, steps_section, steps_front},
    FactSection{"ids", 1, Subject::kSteps, ids_section},
    FactSection{"edges", 2, Subject::kSteps, edges_section, nullptr, nullptr, read_edges_of_format_2},
    FactSection{"communities", 1, Subject::kSteps, communities_section},
    FactSection{"initial", 1, Subject::kSteps, initial_section},
    FactSection{"fixed", 1, Subject::kSteps, fixed_section},
    FactSection{"inputs", 1, Subject::kInput, inputs_section},
    FactSection{"timeline", 1, Subject::kOpenRows, timeline_section, timeline_front},
    FactSection{"window", 1, Subject::kSteps, window_section},
    FactSection{"habits", 1, Subject::kInput, habits_section},
    FactSection{"ledger", 1, Subject::kInput, ledger_section},
    FactSection{"intervals", 1, Subject::kInput, intervals_section},
    FactSection{"confirm", 1, Subject::kSteps, confirm_section, confirm_front, has_confirmer},
    FactSection{"tree", 1, Subject::kSteps, tree_section, nullptr, has_tree},
    FactSection{"tenures", 1, Subject::kSteps, tenures_section, nullptr, has_tenures},
    FactSection{"late-limit", 1, Subject::kInput, late_limit_section, nullptr, has_late_limit},
    FactSection{"folder", 1, Subject::kInput, folder_section, nullptr, has_folder},
    FactSection{"spellings", 1, Subject::kInput, spellings_section, nullptr, has_spellings},
};

}  // namespace

std::span<const FactSection> fact_sections() { return kFactSections; }

}  // namespace shoal
