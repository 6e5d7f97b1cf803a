#include "analysis/export/near.hpp"

#include <fmt/format.h>

#include "analysis/export/joined.hpp"
#include "io/results/lines.hpp"
#include "io/text/csv.hpp"
#include "parallel/sort.hpp"
#include "run/last_step.hpp"
#include "run/people/people.hpp"

namespace shoal {
namespace {

constexpr std::string_view kNearColumns =
    "vertex,exposure,listed_contacts,listed_in_community,community,nearest";

struct IdTable {
  std::string name;
  std::vector<std::vector<std::string>> rows;
};

// A space never parts two fields, since people write numbers with them.
IdTable read_id_table(const std::string& path) {
  TextFile file(path, "");
  const char separator = contains(file.sample(), '\t') ? '\t' : contains(file.sample(), ';') ? ';' : ',';
  IdTable table{file.name(), {}};
  file.for_each_record(separator, [&](const Tokenizer& record, std::size_t line) {
    if (record.starts_as_comment() || record.is_empty()) return;
    if (record.defect() != Defect::kSound)
      file.fail(line, "a quote does not close at the end of its field; mend it");
    std::vector<std::string>& row = table.rows.emplace_back();
    for (const std::string_view field : record.fields()) row.emplace_back(unguard(field));
  });
  return table;
}

// A single line is all ids. Of several columns, the first that has a known id is meant.
Array<Name> ids_in(Run& run, const IdTable& table, const TextSink& note) {
  std::vector<Array<Name>> columns(1);
  for (const std::vector<std::string>& row : table.rows) {
    for (std::size_t at = 0; at < row.size(); ++at) {
      const std::size_t column = table.rows.size() == 1 ? 0 : at;
      columns.resize(std::max(columns.size(), column + 1));
      if (!row[at].empty()) columns[column].push_back(run.reader().vertex_called(row[at]));
    }
  }
  auto chosen =
      std::ranges::find_if(columns, [&](const Array<Name>& ids) { return knows_any(run.engine(), ids); });
  if (chosen == columns.end()) chosen = columns.begin();
  if (columns.size() > 1)
    note(fmt::format("{}: the ids are taken from column {} of {}", table.name, chosen - columns.begin() + 1,
                     columns.size()));
  return std::move(*chosen);
}

// A list of which nobody is known would rank everyone by chance.
void tell_of_unknown(const Names& names, Array<Name> listed, std::span<const Name> unknown,
                     const TextSink& note) {
  if (listed.empty()) note("nobody is listed, so every exposure is 0");
  if (unknown.empty()) return;
  sort_unique(Executor(), listed);
  std::string text = fmt::format(
      "{} not in the network at the last step. An id must be spelled as in membership.csv, have a row in the "
      "window, and not be left out by a filter:",
      counted(unknown.size(), "listed id is", "listed ids are"));
  for (const Name name : unknown) text.append("\n  ").append(printable(names.text(name)));
  if (unknown.size() == listed.size()) throw InputError("nobody on the list is known; " + text);
  note(text);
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
  for (std::size_t column = 0; column < joined.columns(); ++column)
    append_csv_field(header += ',', joined.title(column, kNearColumns));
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
  std::vector<IdTable> tables(request.lists.size());
  std::ranges::transform(request.lists, tables.begin(), read_id_table);
  executor.host([&] {
    look_at_last_step(executor, request.state, [&](Run& run) {
      Array<Name> listed = request.lists_silent ? silent_numbers(run.engine()) : Array<Name>();
      for (const IdTable& table : tables) listed.append(ids_in(run, table, request.note));
      const Ranking ranking = rank_near(run.engine(), listed, request.top);
      tell_of_unknown(run.engine().names(), std::move(listed), ranking.unknown, request.note);
      write_ranking(run, request, ranking.rows, write);
    });
  });
}

}  // namespace shoal
