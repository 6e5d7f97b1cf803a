#include "analysis/export/near.hpp"

#include <fmt/format.h>

#include "analysis/export/joined.hpp"
#include "io/input/id_list.hpp"
#include "io/results/lines.hpp"
#include "run/last_step.hpp"
#include "run/people/people.hpp"

namespace shoal {
namespace {

constexpr std::string_view kNearColumns =
    "vertex,exposure,listed_contacts,listed_in_community,community,nearest";

Array<Name> names_of_listed(Run& run, std::span<const std::string> ids, bool lists_silent) {
  Array<Name> listed = lists_silent ? silent_numbers(run.engine()) : Array<Name>();
  const ReadOptions& read = run.options().read;
  const IdNormalizer normalizer(read.country);
  for (const std::string& id : ids)
    listed.push_back(run.engine().names().code(read.normalize_ids ? normalizer(id) : id));
  return listed;
}

void tell_of_unknown(const Names& names, std::span<const Name> unknown, const TextSink& note) {
  if (unknown.empty()) return;
  std::string ids;
  for (const Name name : unknown) ids.append("\n  ").append(printable(names.text(name)));
  note(
      fmt::format("{} not in the network at the last step. Ids must be spelled as in membership.csv, and "
                  "have a row in the window:{}",
                  counted(unknown.size(), "listed id is", "listed ids are"), ids));
}

void write_ranking(const Run& run, const NearRequest& request, std::span<const Exposed> rows,
                   const TextSink& write) {
  const Executor& executor = run.engine().executor();
  const VertexNames names = run.engine().vertex_names();
  std::vector<std::string> ids(request.attributes.path.empty() ? 0 : rows.size());
  for_each_index(executor, ids.size(),
                 [&](std::size_t i) { ids[i] = names.names.text(names.of_slot[rows[i].vertex]); });
  const JoinedAttributes joined(executor, {.attributes = request.attributes, .note = request.note},
                                run.options().read, ids);
  std::string header(kNearColumns);
  const std::vector<std::string> own = split(kNearColumns, ',');
  for (std::size_t column = 0; column < joined.columns(); ++column) {
    const std::string title = joined.title(column);
    append_csv_field(header += ',', std::ranges::count(own, title) > 0 ? title + "_attribute" : title);
  }
  write(header + '\n');
  const bool guards_ids = !run.options().read.verbatim_ids;
  write_lines(executor, write, rows.size(), [&](LineWriter& out, std::size_t i) {
    const Exposed& row = rows[i];
    prefetch_line(&names.of_slot[rows[std::min(i + 16, rows.size() - 1)].vertex]);
    out.vertex(names, row.vertex, guards_ids).share(row.exposure).number(row.listed_contacts);
    out.number(row.listed_in_community).number(row.community);
    row.nearest == kNone ? out.verbatim("") : out.vertex(names, row.nearest, guards_ids);
    for (std::size_t column = 0; column < joined.columns(); ++column) {
      std::string field;
      append_csv_field(field, joined.value(i, column));
      out.verbatim(field);
    }
  });
}

}  // namespace

void export_near(const Executor& executor, const NearRequest& request, const TextSink& write) {
  std::vector<std::string> ids;
  for (const std::string& list : request.lists)
    for_each_listed_id(list, [&](std::string_view id) { ids.emplace_back(id); });
  executor.host([&] {
    look_at_last_step(executor, request.state, [&](Run& run) {
      const Array<Name> listed = names_of_listed(run, ids, request.lists_silent);
      if (listed.empty()) request.note("nobody is listed, so every exposure is 0");
      const Ranking ranking = rank_near(run.engine(), listed, request.top);
      tell_of_unknown(run.engine().names(), ranking.unknown, request.note);
      write_ranking(run, request, ranking.rows, write);
    });
  });
}

}  // namespace shoal
