#include <fmt/core.h>

#include "io/input/reader.hpp"
#include "io/text/strings.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

constexpr std::size_t kRowsShown = 5;

struct Findings {
  std::vector<InputRow> first_rows;
  std::optional<BadRow> first_bad;
  Micros earliest = INT64_MAX;
  Micros latest = INT64_MIN;
  std::size_t declared = 0;

  void take(const RowBlock& block) {
    if (!first_bad && !block.bad.empty()) first_bad = block.bad.front();
    const bool wants_rows = first_rows.size() < kRowsShown;
    for (const InputRow& row : block.rows) {
      earliest = std::min(earliest, row.time);
      latest = std::max(latest, row.time);
      declared += row.line == 0 ? 1 : 0;
      if (wants_rows && row.line > 0) first_rows.push_back(row);
    }
    if (!wants_rows) return;
    std::ranges::stable_sort(first_rows, {}, [](const InputRow& row) -> std::uint64_t { return row.line; });
    first_rows.resize(std::min(first_rows.size(), kRowsShown));
  }
};

// A log if it has times; if neither reading works, the error is the one that `track` would give.
Content content_of(const ReadOptions& options, const Input& input) {
  TextFile file = input.open(options.encoding);
  if (find_format(file, options) != Format::kTable) return Content::kGraph;
  if (looks_like_changes(file)) return Content::kChanges;
  try {
    const Layout layout = find_layout(file, options, Content::kGraph);
    return layout.has_times ? Content::kLog : Content::kGraph;
  } catch (const InputError&) {
    return Content::kLog;
  }
}

Table rows_table(const Findings& findings, Content content, Reader& reader) {
  const auto shown = [&](Name name) {
    const std::string quoted = quote(reader.names().text(name));
    return quoted.substr(1, quoted.size() - 2);
  };
  Table table{{"  line", "source", "target", "weight"}};
  if (content != Content::kGraph) table[0].emplace_back(content == Content::kLog ? "time" : "step");
  for (const InputRow& row : findings.first_rows) {
    const bool takes = row.operation() != Op::kAddWeight && row.operation() != Op::kAddVertex;
    const bool has_weight = row.operation() <= Op::kTakeWeight;
    table.push_back(
        {fmt::format("  {}", std::uint64_t{row.line}), shown(row.source),
         is_vertex_op(row.operation()) ? "" : shown(row.target),
         has_weight ? fmt::format("{}", takes ? -row.weight : row.weight) : (takes ? "remove" : "add")});
    if (content != Content::kGraph)
      table.back().push_back(content == Content::kLog ? reader.zone().format(row.time)
                                                      : std::to_string(row.time));
  }
  return table;
}

void inspect(const Executor& executor, ReadOptions options, const Input& input) {
  const bool skips = std::exchange(options.skip_bad_rows, true);
  const Content content = content_of(options, input);
  Names names;
  Reader reader(executor, options, names);
  std::vector<OpenInput> opened = reader.open({&input, 1}, content);
  Findings findings;
  reader.read(opened[0], [&](const RowBlock& block) { findings.take(block); });

  const FileReport& report = reader.reports()[0];
  constexpr std::array<std::string_view, 3> kUses{"a graph, for `shoal detect`",
                                                  "a log with times, for `shoal track --every`",
                                                  "a change log, for `shoal track --changes`"};
  std::string text = fmt::format("file:    {}\nholds:   {}\nformat:  {}\n", report.name,
                                 kUses[static_cast<std::size_t>(content)], report.describe());
  const auto line = [&](std::string_view label, const std::string& value) {
    text += fmt::format("{:<9}{}\n", label, value);
  };
  for (const std::string& note : report.notes) line("note:", note);
  line("rows:", fmt::format("{} good, {} of weight zero, {} bad", with_commas(report.counts.used),
                            with_commas(report.counts.zero_weight), with_commas(report.counts.rejected())));
  if (findings.declared > 0) line("listed:", fmt::format("{} vertices", with_commas(findings.declared)));
  if (content == Content::kLog && report.counts.used > 0) {
    line("span:", fmt::format("{} to {} ({:.1f} days)", reader.zone().format(findings.earliest),
                              reader.zone().format(findings.latest),
                              static_cast<double>(findings.latest - findings.earliest) / kDay));
  }
  if (content == Content::kChanges && report.counts.used > 0)
    line("span:", fmt::format("steps {} to {}", findings.earliest, findings.latest));
  print(text + "first rows:\n" + aligned(rows_table(findings, content, reader)));
  if (findings.first_bad && !skips)
    opened[0].file.fail(findings.first_bad->line, findings.first_bad->message);
}

int run_inspect(const Arguments& arguments) {
  const RunOptions options = run_options_from(arguments, false);
  if (options.inputs.empty()) throw OptionError("name a file, or - for standard input");
  const Executor executor = make_executor(options.threads).stoppable(arguments.stop);
  for (const Input& input : options.inputs) {
    if (&input != &options.inputs.front()) print("\n");
    inspect(executor, options.read, input.rereadable());
  }
  return 0;
}

}  // namespace

Command inspect_command() {
  Command command{
      "inspect",  "Show how a file would be read, and check every row",
      "FILE",     "- is standard input",
      {},         "shoal inspect calls.csv\nshoal inspect contacts.tsv --columns time,source,target",
      run_inspect};
  using enum OptionGroup;
  add_run_flags(command, {kColumns, kFiles, kMachine});
  return command;
}

}  // namespace shoal::cli
