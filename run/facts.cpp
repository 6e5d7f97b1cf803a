#include "run/facts.hpp"

namespace shoal {

RowFacts facts_of(const Executor& executor, const Names& names, std::span<const InputRow> rows) {
  const auto end = [&](std::size_t i) { return i % 2 == 0 ? rows[i / 2].source : rows[i / 2].target; };
  return {{}, rows, names.list(executor, tabulate(executor, 2 * rows.size(), end))};
}

Array<InputRow> rows_from(const Executor& executor, Names& names, RowFacts facts) {
  const Array<Name> ends = names.code(executor, std::move(facts.ends));
  Archive::require(ends.size() == 2 * facts.rows.size());
  for_each_index(executor, facts.rows.size(), [&](std::size_t i) {
    InputRow& row = facts.rows[i];
    row.source = ends[2 * i];
    row.target = ends[2 * i + 1];
    row.file = kEarlierRun;
    Archive::require(row.source != kNoName && row.target != kNoName && row.time >= kEarliestTime &&
                     row.time <= 2 * kLatestTime && (row.until == kOpenEnd || row.until <= kLatestTime));
  });
  return std::move(facts.rows);
}

}  // namespace shoal
