#include "io/table/unused_columns.hpp"

#include <fmt/format.h>
#include <set>

#include "io/table/column_names.hpp"
#include "io/table/columns.hpp"
#include "io/table/evidence.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

bool names_things(const std::string& column_name) {
  const std::string name = plain_name(column_name);
  return std::ranges::any_of(split("item product movie song book page article", ' '),
                             [&](const std::string& thing) { return name == thing || name == thing + "id"; });
}

bool has_several_legs(const Sample& body, const ExchangeColumns& exchange) {
  std::set<std::pair<std::string_view, std::string_view>> calls;
  return std::ranges::any_of(body, [&](const SampleRecord& record) {
    const std::string_view call = record.field(exchange.call);
    return !call.empty() && !calls.emplace(call, record.field(exchange.server)).second;
  });
}

}  // namespace

void note_unused_columns(const ReadOptions& options, const Sample& body, Layout& layout) {
  const Columns& columns = layout.columns;
  const std::vector<std::string>& header = layout.header;
  // Whoever lists the columns has looked at them.
  if (!options.columns.empty() || layout.content == Content::kChanges) return;
  const auto note_first_unused = [&](const std::vector<std::size_t>& named, std::string_view effect,
                                     std::string_view flag) {
    for (const std::size_t column : named) {
      if (column == columns.source || column == columns.target ||
          std::ranges::count(columns.time, column) > 0)
        continue;
      layout.notes.push_back(fmt::format("the column {0} is not used, so {1}; {2} {0} uses it",
                                         quote(header[column]), effect, flag));
      return;
    }
  };
  if (columns.weight == kNoColumn && !options.unweighted) {
    const std::size_t counts = count_column(header, body);
    const std::vector<std::size_t> weights = columns_named_as(Role::kWeight, header);
    note_first_unused(weights.empty() && counts != kNoColumn ? std::vector{counts} : weights,
                      "each row counts 1", "--weight");
  }
  if (!options.merge_legs && has_several_legs(body, layout.exchange)) {
    layout.notes.push_back(fmt::format(
        "some rows have the same {}, and each counts as a call; --merge-legs counts such a call once",
        quote(header[layout.exchange.call])));
  }
  // The end of a call is not the end of an acquaintance.
  if (layout.content == Content::kLog && !layout.ends_edges() && layout.format_name.empty())
    note_first_unused(columns_named_as(Role::kEnd, header), "edges do not end with it", "--until");
  for (std::size_t column = 0;
       columns.op == kNoColumn && column < std::min<std::size_t>(usual_width(body), 30); ++column) {
    if (column == columns.source || column == columns.target || !are_operators(column_values(body, {column})))
      continue;
    layout.notes.push_back(
        fmt::format("column {} has values such as + and -, and is not used; if they add and remove edges, "
                    "call it `op` in --columns",
                    column + 1));
    break;
  }
  const auto is_of_things = [&](std::size_t column) {
    return column < header.size() && names_things(header[column]);
  };
  if (!layout.two_mode && is_of_things(columns.source) != is_of_things(columns.target)) {
    layout.notes.push_back(
        fmt::format("the same id in {} and in {} is one vertex; --bipartite keeps them apart",
                    quote(header[columns.source]), quote(header[columns.target])));
  }
}

}  // namespace shoal
