#include "analysis/export/export.hpp"

#include <fmt/format.h>

#include "analysis/history/history.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"

namespace shoal {

void export_membership(const Executor& executor, const std::filesystem::path& folder,
                       std::optional<std::size_t> step, const TextSink& write) {
  History history(executor, folder);
  const std::size_t first = history.steps().front().index;
  const std::size_t last = history.steps().back().index;
  if (step && (*step < first || *step > last)) {
    throw InputError(fmt::format("{}: there is no step {}; choose one from {} to {}", folder.string(), *step,
                                 first, last));
  }
  history.replay([](auto...) {}, [](std::size_t) {}, step.value_or(last));
  std::string text = "vertex,community\n";
  for (Vertex v = 0; v < history.vertex_count(); ++v) {
    for (const CommunityId id : history.communities_of(v)) {
      append_csv_field(text, history.id_of(v), history.guards_ids());
      text += fmt::format(",{}\n", id);
    }
    if (text.size() > kChunkBytes) write(std::exchange(text, {}));
  }
  write(text);
}

void export_vertex(const Executor& executor, const std::filesystem::path& folder, const std::string& id,
                   const TextSink& write) {
  const History history(executor, folder);
  std::string text;
  history.for_each_row("moves.csv", [&](const ResultRow& row) {
    if (history.unguarded(row.text(1)) != id) return;
    const std::size_t position = row.whole(0) - history.steps().front().index;
    if (position >= history.steps().size()) row.fail();
    text += fmt::format("{},", row.whole(0));
    append_csv_field(text, history.steps()[position].time);
    text += row.community(2) == kNoCommunity ? ",\n" : fmt::format(",{}\n", row.community(2));
  });
  if (text.empty())
    throw InputError(
        fmt::format("{}: there is no vertex {}; ids must be given as they are in the input, after left: or "
                    "right: for --bipartite",
                    folder.string(), quote(id)));
  write("step,time,community\n" + text);
}

}  // namespace shoal
