#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>

#include "io/text/strings.hpp"
#include "run/options/method_flags.hpp"
#include "run/options/run_options.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

using Group = OptionGroup;

constexpr bool kPinned = true;
constexpr bool kFree = false;
constexpr std::array<std::string_view, 3> kEffortNames{"fast", "default", "best"};

double number_from(std::string_view flag, const std::string& text) {
  const std::optional<double> number = contains(text, ',') ? std::nullopt : parse_number(text);
  if (!number || !std::isfinite(*number))
    throw OptionError(fmt::format("{} needs a number, not {}", flag, quote(text)));
  return *number;
}

std::uint64_t whole_from(std::string_view flag, const std::string& text, std::uint64_t least,
                         std::uint64_t most) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < least || number > most) {
    throw OptionError(
        fmt::format("{} needs a whole number from {} to {}, not {}", flag, least, most, quote(text)));
  }
  return number;
}

double seconds_from(std::string_view flag, const std::string& text) {
  const std::string refusal =
      fmt::format("{} needs a length of time, such as 500ms, 30s or 2h, not {}", flag, quote(text));
  Period period;
  try {
    period = Period::parse(text, flag);
  } catch (const OptionError&) {
    throw OptionError(refusal);
  }
  if (period.is_rows()) throw OptionError(refusal);
  return period.typical_micros() / static_cast<double>(kSecond);
}

bool truth_from(std::string_view flag, const std::string& text) {
  if (text == "yes" || text == "true") return true;
  if (text == "no" || text == "false") return false;
  throw OptionError(fmt::format("{} needs yes or no, not {}", flag, quote(text)));
}

// `field` gives a reference to the option within a RunOptions, const or not.
template <class Field>
Option switch_option(std::string_view flag, Group group, bool pinned, Field field, std::string_view help) {
  return {flag,
          group,
          "",
          help,
          pinned,
          [=](RunOptions& options, const std::string& text) { field(options) = truth_from(flag, text); },
          [=](const RunOptions& options) -> std::string { return field(options) ? "true" : ""; }};
}

Option read_option(std::string_view flag, Group group, std::string_view value_name,
                   std::string ReadOptions::*field, std::string_view help, bool pinned = kFree) {
  return {flag,
          group,
          value_name,
          help,
          pinned,
          [=](RunOptions& options, const std::string& text) { options.read.*field = text; },
          [=](const RunOptions& options) { return options.read.*field; }};
}

Option period_option(std::string_view flag, std::optional<Period> RunOptions::*field, std::string_view help,
                     bool pinned = kPinned) {
  return {flag,
          Group::kTime,
          "PERIOD",
          help,
          pinned,
          [=](RunOptions& options, const std::string& text) { options.*field = Period::parse(text, flag); },
          [=](const RunOptions& options) { return options.*field ? (options.*field)->canonical() : ""; }};
}

Option parameter_option(const NumberFlag& parameter) {
  return {parameter.flag,
          Group::kMethod,
          "NUMBER",
          parameter.help,
          kPinned,
          [&parameter](RunOptions& options, const std::string& text) {
            options.method.*parameter.field = number_from(parameter.flag, text);
          },
          [&parameter](const RunOptions& options) {
            const std::optional<double> value = options.method.*parameter.field;
            return value ? fmt::format("{}", *value) : "";
          }};
}

void add_method_options(std::vector<Option>& table) {
  table.push_back({"--algorithm", Group::kMethod, "NAME", "The method", kPinned,
                   [](RunOptions& options, const std::string& text) { options.method.algorithm = text; },
                   [](const RunOptions& options) { return options.method.algorithm; }});
  table.push_back(
      {"--effort", Group::kMethod, "LEVEL", "shoal and leiden: fast, default or best", kPinned,
       [](RunOptions& options, const std::string& text) {
         const auto* name = std::ranges::find(kEffortNames, text);
         if (name == kEffortNames.end())
           throw OptionError(fmt::format("--effort needs fast, default or best, not {}", quote(text)));
         options.method.effort = static_cast<Effort>(name - kEffortNames.begin());
       },
       [](const RunOptions& options) {
         return std::string(
             options.method.effort ? kEffortNames[static_cast<std::size_t>(*options.method.effort)] : "");
       }});
  table.push_back({"--time-limit", Group::kMethod, "PERIOD",
                   "leiden: keep improving for this long, as in 30s or 2h", kFree,
                   [](RunOptions& options, const std::string& text) {
                     options.method.time_limit = seconds_from("--time-limit", text);
                   },
                   [](const RunOptions& options) {
                     return options.method.time_limit ? fmt::format("{}s", *options.method.time_limit) : "";
                   }});
  table.push_back(switch_option(
      "--circles", Group::kMethod, kPinned, [](auto& options) -> auto& { return options.method.circles; },
      "shoal and leiden: small, natural groups, such as families and teams"));
  table.push_back(switch_option(
      "--nested", Group::kMethod, kPinned, [](auto& options) -> auto& { return options.method.is_nested; },
      "shoal and leiden: a tree of communities within communities, all with lasting ids"));
  table.push_back(switch_option(
      "--confirm", Group::kMethod, kPinned, [](auto& options) -> auto& { return options.method.confirms; },
      "shoal: tell real changes from chance in a log with times, and list them in confirmed.csv"));
  table.push_back({"--objective", Group::kMethod, "NAME",
                   "shoal and leiden: modularity (default), cpm, directed or bipartite", kPinned,
                   [](RunOptions& options, const std::string& text) { options.method.objective = text; },
                   [](const RunOptions& options) {
                     const std::string name(options.method.objective_name());
                     return name == "modularity" ? "" : name;
                   }});
  table.push_back(switch_option(
      "--bipartite", Group::kMethod, kPinned, [](auto& options) -> auto& { return options.method.bipartite; },
      "shoal and leiden: --objective bipartite, with sources and targets apart even where their ids are the "
      "same"));
  for (const NumberFlag& parameter : number_flags()) table.push_back(parameter_option(parameter));
  table.push_back({"--seed", Group::kMethod, "N", "For the order in which vertices are visited (default 1)",
                   kPinned,
                   [](RunOptions& options, const std::string& text) {
                     options.method.seed = whole_from("--seed", text, 0, UINT64_MAX);
                   },
                   [](const RunOptions& options) { return std::to_string(options.method.seed); }});
  table.push_back(switch_option(
      "--deterministic", Group::kMethod, kPinned,
      [](auto& options) -> auto& { return options.method.deterministic; },
      "The same result for a seed at any thread count and row order"));
  table.push_back(switch_option(
      "--levels", Group::kMethod, kFree, [](auto& options) -> auto& { return options.levels; },
      "Add the finer groups inside each community to the membership"));
  table.push_back(switch_option(
      "--profiles", Group::kMethod, kFree, [](auto& options) -> auto& { return options.profiles; },
      "Write profiles.csv: each vertex's role, rank and strength of belonging"));
  table.push_back(switch_option(
      "--keep-initial", Group::kMethod, kFree, [](auto& options) -> auto& { return options.keeps_initial; },
      "Report the --initial partition as the first step, exactly as given"));
}

void add_time_options(std::vector<Option>& table) {
  table.push_back(period_option("--every", &RunOptions::every,
                                "Length of a step: 30s, 15min, 6h, 1d, 1w, 1mo or 5000rows"));
  table.push_back(period_option("--window", &RunOptions::window, "Only rows this recent count"));
  table.push_back(period_option("--half-life", &RunOptions::half_life, "A row's weight halves in this time"));
  table.push_back(period_option("--profiles-every", &RunOptions::profiles_every,
                                "Besides profiles.csv, keep a dated table this often, as in 1w", kFree));
  table.push_back(
      {"--max-gap", Group::kTime, "STEPS",
       "Most empty steps in a row before a time counts as a mistake (default 10000)", kFree,
       [](RunOptions& options, const std::string& text) {
         options.max_gap = whole_from("--max-gap", text, 1, 1'000'000'000);
       },
       [](const RunOptions& options) { return options.max_gap ? std::to_string(*options.max_gap) : ""; }});
  table.push_back(switch_option(
      "--accept-late-rows", Group::kTime, kFree,
      [](auto& options) -> auto& { return options.accept_late_rows; },
      "Count rows of steps that a saved state has closed in the open step"));
  table.push_back(
      {"--repeated-rows", Group::kTime, "skip|count",
       "With a state, what to do with rows that equal earlier ones; by default their pattern decides", kFree,
       [](RunOptions& options, const std::string& text) {
         if (text != "skip" && text != "count")
           throw OptionError(fmt::format("--repeated-rows needs skip or count, not {}", quote(text)));
         options.repeated_rows = text;
       },
       [](const RunOptions& options) { return options.repeated_rows; }});
}

void add_reading_options(std::vector<Option>& table) {
  table.push_back(
      read_option("--source", Group::kColumns, "NAME", &ReadOptions::source, "Header name of one end"));
  table.push_back(
      read_option("--target", Group::kColumns, "NAME", &ReadOptions::target, "Header name of the other end"));
  table.push_back(read_option("--time", Group::kColumns, "NAME", &ReadOptions::time,
                              "Header name of the time, or two: DATE,CLOCK"));
  table.push_back(read_option("--weight", Group::kColumns, "NAME", &ReadOptions::weight,
                              "Header name of the weight", kPinned));
  table.push_back(read_option("--until", Group::kColumns, "NAME", &ReadOptions::until,
                              "Header name of the time at which a row stops counting", kPinned));
  table.push_back(read_option("--where", Group::kColumns, "TEST", &ReadOptions::where,
                              "Keep only rows such as disposition=ANSWERED or 'duration>0'", kPinned));
  table.back().repeats = true;
  table.push_back(read_option("--exclude", Group::kColumns, "IDS", &ReadOptions::exclude,
                              "Leave out the rows of these ids: a,b,c or a file with one a line", kPinned));
  table.back().repeats = true;
  table.push_back(switch_option(
      "--normalize-ids", Group::kColumns, kPinned,
      [](auto& options) -> auto& { return options.read.normalize_ids; },
      "Make one id of all spellings of a phone number, an address or a name"));
  table.push_back(read_option("--country", Group::kColumns, "CODE", &ReadOptions::country,
                              "With that, the country of national numbers, such as 49 or DE", kPinned));
  table.push_back(read_option("--list-separator", Group::kColumns, "NAME", &ReadOptions::list_separator,
                              "Between several targets in one cell: comma, semicolon, pipe, space or none"));
  table.push_back(switch_option(
      "--merge-legs", Group::kColumns, kFree, [](auto& options) -> auto& { return options.read.merge_legs; },
      "Count the rows that share a call's id, such as linkedid, as one call"));
  table.push_back(read_option("--columns", Group::kColumns, "ROLES", &ReadOptions::columns,
                              "By position, as in time,source,target; - skips one"));
  table.push_back(switch_option(
      "--unweighted", Group::kColumns, kPinned,
      [](auto& options) -> auto& { return options.read.unweighted; }, "Every edge counts 1"));
  table.push_back(read_option("--time-format", Group::kFiles, "FORMAT", &ReadOptions::time_format,
                              "s, ms, us, ns, excel, dmy, mdy, ymd or a strptime pattern"));
  table.push_back(read_option("--timezone", Group::kFiles, "ZONE", &ReadOptions::timezone,
                              "Of times without an offset, and of steps (default UTC)", kPinned));
  table.push_back(read_option(
      "--format", Group::kFiles, "NAME", &ReadOptions::format,
      "table, jsonl, konect, matrix, adjlist, sif, mtx, metis, pajek, lgl, gml, graphml or gexf"));
  table.push_back(
      read_option("--sheet", Group::kFiles, "NAME", &ReadOptions::sheet, "Of a workbook that has several"));
  table.push_back(read_option("--separator", Group::kFiles, "NAME", &ReadOptions::separator,
                              "comma, tab, semicolon, pipe or space"));
  table.push_back({"--header", Group::kFiles, "yes|no", "Whether the first row names the columns", kFree,
                   [](RunOptions& options, const std::string& text) {
                     options.read.header = truth_from("--header", text);
                   },
                   [](const RunOptions& options) -> std::string {
                     if (!options.read.header) return "";
                     return *options.read.header ? "yes" : "no";
                   }});
  table.push_back(read_option("--decimal", Group::kFiles, "MARK", &ReadOptions::decimal, "point or comma"));
  table.push_back(read_option("--encoding", Group::kFiles, "NAME", &ReadOptions::encoding,
                              "Code page, such as windows-1252"));
  table.push_back(switch_option(
      "--skip-bad-rows", Group::kFiles, kFree,
      [](auto& options) -> auto& { return options.read.skip_bad_rows; },
      "Go on past bad rows, and list them in rejected.csv"));
  table.push_back(switch_option(
      "--verbatim-ids", Group::kFiles, kPinned,
      [](auto& options) -> auto& { return options.read.verbatim_ids; },
      "Do not guard ids that a spreadsheet would run as formulas"));
}

void add_filter_options(std::vector<Option>& table) {
  table.push_back({"--min-weight", Group::kFilter, "WEIGHT", "Leave out edges that weigh less in all",
                   kPinned,
                   [](RunOptions& options, const std::string& text) {
                     options.filter.min_weight = number_from("--min-weight", text);
                     if (options.filter.min_weight < 0) throw OptionError("--min-weight cannot be negative");
                   },
                   [](const RunOptions& options) {
                     return options.filter.min_weight > 0 ? fmt::format("{}", options.filter.min_weight) : "";
                   }});
  table.push_back(
      {"--max-degree", Group::kFilter, "N", "Leave out vertices with more neighbours, such as call centres",
       kPinned,
       [](RunOptions& options, const std::string& text) {
         options.filter.max_degree = static_cast<std::uint32_t>(whole_from("--max-degree", text, 1, kNone));
       },
       [](const RunOptions& options) {
         return options.filter.max_degree < kNone ? std::to_string(options.filter.max_degree) : "";
       }});
}

void add_machine_options(std::vector<Option>& table) {
  table.push_back(
      {"--threads", Group::kMachine, "N", "Default: OMP_NUM_THREADS, or all that this process may use", kFree,
       [](RunOptions& options, const std::string& text) {
         options.machine.threads = static_cast<int>(whole_from("--threads", text, 1, kMostThreads));
       },
       [](const RunOptions& options) {
         return options.machine.threads > 0 ? std::to_string(options.machine.threads) : "";
       }});
  table.push_back(
      {"--runtime", Group::kMachine, "NAME", "What runs the threads: tbb (default) or openmp", kFree,
       [](RunOptions& options, const std::string& text) { options.machine.runtime = runtime_named(text); },
       [](const RunOptions& options) {
         const RuntimeKind kind = options.machine.runtime;
         return std::string(kind == RuntimeKind::kTbb ? "" : name_of(kind));
       }});
}

}  // namespace

RuntimeKind runtime_named(std::string_view name) {
  for (const RuntimeKind kind : kRuntimeKinds) {
    if (name == name_of(kind)) return kind;
  }
  throw OptionError(fmt::format("--runtime {} is not known; use tbb or openmp", quote(name)));
}

std::vector<Option> option_table() {
  std::vector<Option> table;
  add_method_options(table);
  add_time_options(table);
  add_reading_options(table);
  add_filter_options(table);
  add_machine_options(table);
  return table;
}

}  // namespace shoal
