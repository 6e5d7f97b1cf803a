#include <fmt/format.h>

#include "analysis/inspect/findings.hpp"
#include "analysis/inspect/state_summary.hpp"
#include "io/input/odd_ids.hpp"
#include "io/text/strings.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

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
  if (const std::size_t left_out = report.counts.filtered_out + report.counts.excluded; left_out > 0)
    line("", fmt::format("{} left out by --where or --exclude", with_commas(left_out)));
  sort_unique(executor, findings.ids);
  for (const std::string& warning :
       warnings_about_ids(executor, names, findings.ids, reader.filter().excluded(), options.normalize_ids))
    line("warning:", warning);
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

std::string last_step_of(const StateSummary& state) {
  if (state.closed_steps == 0) return "none is closed yet";
  return fmt::format("{}, closed{}{}", state.closed_steps - 1, state.closed_until.empty() ? "" : " at ",
                     state.closed_until);
}

void inspect_state(const Executor& executor, const std::string& path) {
  const StateSummary state = summarise_state(executor, path);
  std::string text;
  const auto line = [&](std::string_view label, const std::string& value) {
    text += fmt::format("{:<11}{}\n", label, value);
  };
  line("file:", path);
  line("holds:", state.is_of_tracker ? "a saved state, for `Tracker.load`"
                                     : "a saved state, for `shoal track --state`");
  line("version:",
       fmt::format("{}{}", state.version,
                   state.version < kStateVersion ? ", which is migrated when it is next saved" : ""));
  std::string options;
  for (const auto& [flag, value] : state.options)
    options += " " + printable(flag) + (value == "true" ? "" : " " + printable(value));
  const auto has = [&](std::string_view flag) {
    return std::ranges::count(state.options, flag, &NamedValues::value_type::first) > 0;
  };
  line("options:", std::string(trim(options)));
  line("last step:", last_step_of(state));
  if (state.open_rows > 0)
    line("open:", fmt::format("{} rows up to {}, in a step that the next run may add to",
                              with_commas(state.open_rows), state.latest_row));
  line("sizes:",
       fmt::format("{} vertices, {} edges before any filter, {} communities{}{}", with_commas(state.vertices),
                   with_commas(state.edges), with_commas(state.communities),
                   has("--nested") && !has("--circles") ? " at the top level" : "",
                   state.window_contacts == 0
                       ? ""
                       : fmt::format(", {} contacts in the window", with_commas(state.window_contacts))));
  if (state.initial_vertices > 0)
    line("initial:",
         fmt::format("a partition of {} vertices, for the first step", with_commas(state.initial_vertices)));
  for (const KnownInput& input : state.inputs) {
    line(&input == state.inputs.data() ? "inputs:" : "",
         fmt::format("{} ({} bytes{}{})", input.name.empty() ? "unnamed" : printable(input.name),
                     with_commas(input.fingerprint.size), input.is_base ? ", the base graph" : "",
                     input.finished ? "" : ", unfinished: give it again"));
  }
  Table sections{{"  name", "version", "kind", "bytes"}};
  for (const Section& section : state.sections)
    sections.push_back({"  " + printable(section.name), std::to_string(section.version),
                        section.is_cache ? "cache" : "facts", with_commas(section.fingerprint.size)});
  print(state.sections.empty() ? text : text + "sections:\n" + aligned(sections));
}

int run_inspect(const Arguments& arguments) {
  const RunOptions options = run_options_from(arguments, false);
  if (options.inputs.empty()) throw OptionError("name a file, or - for standard input");
  const Executor executor = make_executor(options.machine).stoppable(arguments.stop);
  for (const Input& input : options.inputs) {
    if (&input != &options.inputs.front()) print("\n");
    if (is_state_file(input.name)) {
      inspect_state(executor, input.name);
    } else {
      inspect(executor, options.read, input.rereadable());
    }
  }
  return 0;
}

}  // namespace

Command inspect_command() {
  Command command{"inspect",
                  "Show how a file would be read and check every row, or show what a state holds",
                  "FILE",
                  "- is standard input",
                  {},
                  "shoal inspect calls.csv\nshoal inspect contacts.tsv --columns time,source,target\nshoal "
                  "inspect calls.shoal",
                  run_inspect};
  using enum OptionGroup;
  add_run_flags(command, {kColumns, kFiles, kMachine});
  return command;
}

}  // namespace shoal::cli
