#include "analysis/inspect/findings.hpp"

namespace shoal {

Content content_of(const ReadOptions& options, const Input& input) {
  TextFile file = input.open(options);
  if (find_format(file, options) != Format::kTable) return Content::kGraph;
  if (looks_like_changes(file)) return Content::kChanges;
  try {
    const Layout layout = find_layout(file, options, Content::kGraph);
    return layout.has_times ? Content::kLog : Content::kGraph;
  } catch (const InputError&) {
    return Content::kLog;
  }
}

void Findings::take(const RowBlock& block) {
  constexpr std::size_t kRowsShown = 5;
  constexpr std::size_t kIdsKept = 2'000'000;
  if (!first_bad && !block.bad.empty()) first_bad = block.bad.front();
  const bool wants_rows = first_rows.size() < kRowsShown;
  for (const InputRow& row : block.rows) {
    earliest = std::min(earliest, row.time);
    latest = std::max(latest, row.time);
    if (ids.size() < kIdsKept) ids.append(std::array{row.source, row.target});
    declared += row.line == 0 ? 1 : 0;
    if (wants_rows && row.line > 0) first_rows.push_back(row);
  }
  if (!wants_rows) return;
  std::ranges::stable_sort(first_rows, {}, [](const InputRow& row) -> std::uint64_t { return row.line; });
  first_rows.resize(std::min(first_rows.size(), kRowsShown));
}

}  // namespace shoal
