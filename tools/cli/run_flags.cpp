#include "tools/cli/run_flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdlib>

#include "io/text/strings.hpp"
#include "run/options/method_flags.hpp"
#include "shoal/errors.hpp"
#include "tools/cli/progress.hpp"

namespace shoal::cli {
namespace {

// By OptionGroup.
constexpr std::array<std::string_view, 6> kGroupTitles{"Method",  "Time",        "Columns",
                                                       "Reading", "Leaving out", "Options"};

bool suits(const Command& command, const AlgorithmEntry& algorithm) {
  return command.name != "detect" || algorithm.is_static;
}

bool suits(const Command& command, const Option& option) {
  if (option.flag == "--time-limit") return command.name == "detect";
  if (option.flag == "--repeated-rows") return command.name == "track" || command.name == "bench";
  return option.flag != "--until" || command.name != "detect";
}

}  // namespace

void add_run_flags(Command& command, std::initializer_list<OptionGroup> groups) {
  for (const Option& option : option_table()) {
    if (std::ranges::count(groups, option.group) == 0 || !suits(command, option)) continue;
    Flag flag{std::string(option.flag), std::string(option.value_name), std::string(option.help),
              std::string(kGroupTitles[static_cast<std::size_t>(option.group)])};
    if (option.repeats) flag.count = Flag::kRepeated;
    if (flag.name == "--algorithm") {
      flag.help.clear();
      for (const AlgorithmEntry& entry : algorithm_table()) {
        if (suits(command, entry))
          flag.help +=
              flag.help.empty() ? fmt::format("{} (default)", entry.name) : fmt::format(", {}", entry.name);
      }
    }
    const std::optional<Parameter> parameter = parameter_of(option.flag);
    const auto offers_it = [&](const AlgorithmEntry& entry) {
      return entry.takes(*parameter) && suits(command, entry);
    };
    if (!parameter || std::ranges::any_of(algorithm_table(), offers_it)) {
      command.flags.push_back(std::move(flag));
    }
  }
}

void add_mode_flags(Command& command) {
  command.flags.push_back({"--changes", "FILE", "Change log for a base graph: rows of `step op u v [w]`",
                           "Options", Flag::kRepeated});
  command.flags.push_back({"--snapshots", "", "Each file is one step's whole graph, in natural name order"});
}

std::vector<Input> inputs_from(const std::vector<std::string>& paths) {
  std::vector<Input> inputs;
  inputs.reserve(paths.size());
  for (const std::string& path : paths) inputs.push_back({.name = path});
  return inputs;
}

// The variable has a line for each word.
std::vector<std::string> table_converter() {
  const char* words = std::getenv("SHOAL_TABLE_READER");  // NOLINT(concurrency-mt-unsafe): we never set one
  return words == nullptr ? std::vector<std::string>() : split(words, '\n');
}

Flag attributes_flag() {
  return {"--attributes", "FILE",
          "A table with a header and a row for each id, such as a list of subscribers"};
}

AttributeFile attributes_from(const Arguments& arguments) {
  if (arguments.has("--attributes") && arguments.text("--attributes").empty())
    throw OptionError("--attributes needs a path");
  return {arguments.text("--attributes"), table_converter()};
}

RunOptions run_options_from(const Arguments& arguments, bool tracks) {
  RunOptions options;
  options.tracks = tracks;
  options.method.algorithm = tracks ? "shoal" : "leiden";
  options.inputs = inputs_from(arguments.operands);
  options.changes = inputs_from(arguments.texts("--changes"));
  options.snapshots = arguments.has("--snapshots");
  for (const Option& option : option_table()) {
    const std::string flag(option.flag);
    if (arguments.has(flag)) option.set(options, fmt::format("{}", fmt::join(arguments.texts(flag), "\n")));
  }
  for (const char* flag : {"--every", "--window", "--half-life", "--save-every"}) {
    const std::string period = arguments.text(flag);
    if (period.size() < 2 || period.back() != 'm' || is_letter(period[period.size() - 2])) continue;
    Progress(arguments.has("--quiet"))
        .say(fmt::format("{0} {1} is taken as minutes; write {1}in to say so, or {1}o for months", flag,
                         printable(period)));
  }
  options.read.converter = table_converter();
  options.initial_name = arguments.text("--initial");
  if (arguments.has("--initial"))
    options.initial =
        communities_in(options.initial_name, {"", options.read.verbatim_ids, false, !options.method.circles});
  options.fixed_name = arguments.text("--fixed");
  if (arguments.has("--fixed"))
    options.fixed =
        communities_in(options.fixed_name, {"", options.read.verbatim_ids, true, !options.method.circles});
  return options;
}

Flag truth_format_flag() {
  return {"--truth-format", "SHAPE",
          "rows (`vertex label`) or lines (one community each); default: by the look of it"};
}

CommunitiesFormat truth_format_from(const Arguments& arguments) {
  return {arguments.text("--truth-format"), arguments.has("--verbatim-ids")};
}

}  // namespace shoal::cli
