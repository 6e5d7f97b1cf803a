#include "run/state/fact_sections.hpp"

#include <array>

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

void steps_section(Archive& archive, Facts& facts) {
  archive(facts.closed_steps, facts.engine.modularity, facts.engine.draws, facts.engine.recent_churn);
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
  using Row = RowFacts::Row;
  Array<Row>& rows = facts.rows;
  rows.resize(archive.count(rows.size(), 3));
  // Differences wrap around.
  const auto put = [&](Range range, VarintWriter& out) {
    Row previous{};
    for (const Row& row : std::span(rows).subspan(range.begin, range.end - range.begin)) {
      out.put(static_cast<std::uint64_t>(row.time) - static_cast<std::uint64_t>(previous.time));
      out.put(zigzag(static_cast<std::int64_t>(row.line - previous.line)));
      out.put(std::uint64_t{row.operation} << 2 | (row.until != kNoEnd ? 2U : 0U) |
              (row.weight != 1 ? 1U : 0U));
      if (row.weight != 1) out.put_real(row.weight);
      if (row.until != kNoEnd) out.put(zigzag(row.until));
      previous = row;
    }
  };
  const auto get = [&](Range range, VarintReader& in) {
    Row row{};
    for (std::size_t i = range.begin; i < range.end; ++i) {
      row.time = static_cast<Micros>(static_cast<std::uint64_t>(row.time) + in.get());
      row.line += static_cast<std::uint64_t>(unzigzag(in.get()));
      const std::uint64_t code = in.get();
      row.operation = static_cast<std::uint8_t>(code >> 2);
      row.weight = (code & 1) != 0 ? in.get_real() : 1;
      row.until = (code & 2) != 0 ? unzigzag(in.get()) : kNoEnd;
      rows[i] = row;
    }
  };
  archive.chunks(rows.size(), 5 * kLongestVarint, put, get);
  archive(facts.ends);
}

void timeline_section(Archive& archive, Facts& facts) {
  archive(facts.timeline.pulled_until, facts.timeline.closed_until);
  serialize_rows(archive, facts.timeline);
}

void ledger_section(Archive& archive, Facts& facts) { archive(facts.timeline.ledger); }

void intervals_section(Archive& archive, Facts& facts) { serialize_rows(archive, facts.intervals); }

void window_section(Archive& archive, Facts& facts) {
  WindowFacts& window = facts.window;
  archive(window.fractional, window.has_origin, window.origin, window.halvings);
  archive(window.expired);
}

void confirm_section(Archive& archive, Facts& facts) {
  if (!facts.confirmer) facts.confirmer.emplace();
  archive(facts.results.back().size, facts.results.back().hash, facts.tie_edges, *facts.confirmer);
}

bool has_confirmer(const Facts& facts) { return facts.confirmer.has_value(); }

constexpr std::array kFactSections{
    FactSection{"options", 1, options_section},
    FactSection{"results", 1, results_section},
    FactSection{"steps", 1, steps_section},
    FactSection{"ids", 1, ids_section},
    FactSection{"edges", 1, edges_section},
    FactSection{"communities", 1, communities_section},
    FactSection{"initial", 1, initial_section},
    FactSection{"fixed", 1, fixed_section},
    FactSection{"inputs", 1, inputs_section},
    FactSection{"timeline", 1, timeline_section},
    FactSection{"window", 1, window_section},
    FactSection{"habits", 1, habits_section},
    FactSection{"ledger", 1, ledger_section},
    FactSection{"intervals", 1, intervals_section},
    FactSection{"confirm", 1, confirm_section, has_confirmer},
};

}  // namespace

std::span<const FactSection> fact_sections() { return kFactSections; }

}  // namespace shoal
