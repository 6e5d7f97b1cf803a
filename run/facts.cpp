#include "run/facts.hpp"

namespace shoal {

RowFacts facts_of(const Executor& executor, const Names& names, std::span<const InputRow> rows) {
  const auto row = [&](std::size_t i) {
    return RowFacts::Row{rows[i].time, rows[i].weight, rows[i].line, static_cast<std::uint8_t>(rows[i].op),
                         rows[i].until};
  };
  const auto end = [&](std::size_t i) { return i % 2 == 0 ? rows[i / 2].source : rows[i / 2].target; };
  return {tabulate(executor, rows.size(), row),
          names.list(executor, tabulate(executor, 2 * rows.size(), end))};
}

Array<InputRow> rows_from(const Executor& executor, Names& names, RowFacts facts) {
  const Array<Name> ends = names.code(executor, std::move(facts.ends));
  Archive::require(ends.size() == 2 * facts.rows.size() && std::ranges::count(ends, kNoName) == 0);
  return tabulate(executor, facts.rows.size(), [&](std::size_t i) {
    const auto [time, weight, line, operation, until] = facts.rows[i];
    Archive::require(time >= kEarliestTime && time <= 2 * kLatestTime &&
                     (until == kOpenEnd || until <= kLatestTime));
    InputRow row = make_row(static_cast<Op>(operation), ends[2 * i], ends[2 * i + 1], weight, time, line);
    row.file = kEarlierRun;
    row.until = until;
    return row;
  });
}

}  // namespace shoal
