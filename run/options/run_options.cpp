#include "run/options/run_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "io/text/strings.hpp"
#include "run/options/method_flags.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

void check_time_options(const RunOptions& options) {
  const bool is_log = options.tracks && !options.snapshots && options.changes.empty();
  if (!is_log && options.method.confirms)
    throw OptionError(
        "--confirm needs a log with times, as in `shoal track calls.csv --every 1d --window 30d`");
  if (is_log && !options.every) {
    throw OptionError(
        "say how the network changes: --every for a log with times, as in --every 1d, or --changes, or "
        "--snapshots");
  }
  if (!is_log && (options.every || options.window || options.half_life)) {
    throw OptionError(
        "--every, --window and --half-life are for a log with times, not for one graph, --changes or "
        "--snapshots");
  }
  if ((options.snapshots || !options.tracks) && (options.max_gap || options.accept_late_rows)) {
    throw OptionError("--max-gap and --accept-late-rows are for a log with times or for --changes");
  }
  if (!is_log && !options.read.until.empty())
    throw OptionError("--until is for a log with times, and `shoal track --every`");
  if ((options.snapshots || !options.tracks) && !options.repeated_rows.empty())
    throw OptionError("--repeated-rows is for a log with times or for --changes");
  if (options.half_life && options.half_life->is_rows())
    throw OptionError("--half-life must be a time, such as 7d");
  if (options.half_life && (options.filter.min_weight > 0 || options.read.unweighted)) {
    throw OptionError("--half-life cannot be combined with --min-weight or --unweighted; use --window");
  }
  if (!options.window || !options.every) return;
  if (options.window->is_rows() && !options.every->is_rows())
    throw OptionError("a --window in rows needs --every in rows");
  // A month counts at its mean length, and 30d is allowed to stand for one.
  const double slack = options.every->unit == Period::Unit::kMonths ? 0.98 : 1;
  if (options.window->is_rows() == options.every->is_rows() &&
      options.window->typical_micros() < slack * options.every->typical_micros()) {
    throw OptionError(
        "--window is shorter than --every, so some rows would never count; make it at least as long");
  }
}

void check_profile_options(const RunOptions& options, const AlgorithmEntry& algorithm) {
  if (options.profiles && algorithm.may_overlap()) {
    throw OptionError(
        fmt::format("--profiles needs each vertex in one community, and those of {} overlap; "
                    "choose another --algorithm",
                    algorithm.name));
  }
  if (!options.profiles_every) return;
  if (!options.every || options.every->is_rows())
    throw OptionError("--profiles-every needs a log whose steps are times, as in --every 1d; use --profiles");
  const Period& period = *options.profiles_every;
  if (period.unit != Period::Unit::kDays && period.unit != Period::Unit::kMonths)
    throw OptionError("--profiles-every must be whole days, weeks or months, such as 1w");
  if (period.typical_micros() < options.every->typical_micros())
    throw OptionError("--profiles-every is shorter than --every; make it at least as long");
}

}  // namespace

void set_options(RunOptions& options, const NamedValues& values) {
  const std::vector<Option> table = option_table();
  for (const auto& [flag, value] : values) {
    const auto option = std::ranges::find(table, flag, &Option::flag);
    if (option == table.end()) throw OptionError(fmt::format("there is no option {}", quote(flag)));
    option->set(options, value);
  }
}

NamedValues list_options(const RunOptions& options, bool only_pinned) {
  NamedValues values;
  for (const Option& option : option_table()) {
    std::string value = option.get(options);
    if (!value.empty() && (option.pinned || !only_pinned)) values.emplace_back(option.flag, std::move(value));
  }
  return values;
}

void derive_options(RunOptions& options) {
  options.method.fixes_vertices =
      options.is_recalled ? options.method.fixes_vertices : options.fixed != nullptr;
  options.profiles = options.profiles || options.profiles_every;
  options.read.needs_direction = options.method.is_directed();
  options.read.two_mode = options.read.two_mode || options.method.bipartite;
  options.read.step = options.every;
  options.read.has_short_steps =
      options.every && (options.every->is_rows() || options.every->typical_micros() < kDay);
}

std::optional<ConfirmOptions> confirm_options(const RunOptions& options) {
  if (!options.method.confirms) return std::nullopt;
  if ((options.window && options.window->is_rows()) || (options.every && options.every->is_rows()))
    throw OptionError("--confirm counts days, so --every and --window must be times, such as 1d and 30d");
  if (options.filter.min_weight > 0)
    throw OptionError(
        "--confirm weighs a tie by its days in touch, and needs the weak ones too; leave out --min-weight");
  return ConfirmOptions{options.every, options.window, options.half_life, options.read.unweighted};
}

void check_initial(const AlgorithmEntry& algorithm, bool is_given, bool is_kept) {
  if (is_kept && !is_given) throw OptionError("--keep-initial needs --initial");
  if (is_given && !is_kept && !algorithm.takes(kInitial))
    throw OptionError(
        fmt::format("--initial does not apply to {}, unless with --keep-initial", algorithm.name));
}

void check_run_options(const RunOptions& options) {
  const AlgorithmEntry& algorithm = check_options(options.method);
  if (options.is_recalled) return;
  if (!options.tracks && !algorithm.is_static) {
    std::string names;
    for (const AlgorithmEntry& entry : algorithm_table())
      names += entry.is_static ? fmt::format(" {}", entry.name) : "";
    throw OptionError(
        fmt::format("--algorithm {} follows a changing network, so it is for `track`; `detect` has:{}",
                    algorithm.name, names));
  }
  if (options.method.time_limit && options.tracks)
    throw OptionError(
        "--time-limit is for `detect`; give its membership.csv to `track --initial` to start from it");
  if (options.method.time_limit && options.keeps_initial)
    throw OptionError("--keep-initial leaves nothing for --time-limit to improve; leave out one of them");
  check_initial(algorithm, options.initial != nullptr, options.keeps_initial);
  if (options.method.is_directed() && (options.filter.min_weight > 0 || options.filter.max_degree < kNone)) {
    throw OptionError(fmt::format(
        "--min-weight and --max-degree do not apply to --objective {}; leave such rows out of the input",
        options.method.objective_name()));
  }
  if (options.levels && !algorithm.takes(kLevels))
    throw OptionError(fmt::format("--levels does not apply to {}", algorithm.name));
  if (options.snapshots && !options.changes.empty())
    throw OptionError("--snapshots cannot be combined with --changes");
  if (options.inputs.empty() && options.changes.empty())
    throw OptionError("name an input file, or - for standard input");
  const auto is_piped = [](const Input& input) { return input.name == "-"; };
  if (std::ranges::count_if(options.inputs, is_piped) + std::ranges::count_if(options.changes, is_piped) >
      1) {
    throw OptionError("standard input can be read only once");
  }
  check_time_options(options);
  check_profile_options(options, algorithm);
}

RunOptions recalled_options(const NamedValues& saved) {
  RunOptions options;
  options.is_recalled = true;
  // The run that saved the open step's rows has passed over the bad ones.
  options.read.skip_bad_rows = true;
  for (const auto& option : saved) {
    if (option.first == "--fixed") {
      options.method.fixes_vertices = true;
    } else if (option.first == "--snapshots") {
      options.snapshots = true;
    } else if (option.first != "--changes" && option.first != "--exclude") {
      set_options(options, {option});
    }
  }
  return options;
}

void require_same_options(const NamedValues& saved, const NamedValues& given,
                          const std::filesystem::path& path) {
  std::map<std::string, std::array<std::string, 2>> both;
  for (const auto& [flag, value] : saved) both[flag][0] = value;
  for (const auto& [flag, value] : given) both[flag][1] = value;
  std::array<std::vector<std::string>, 2> differences;
  for (const auto& [flag, values] : both) {
    for (std::size_t side = 0; side < 2 && values[0] != values[1]; ++side) {
      const std::string& value = values[side];
      differences[side].push_back(value.empty() ? "without " + flag
                                                : "with " + flag + (value == "true" ? "" : " " + value));
    }
  }
  if (differences[0].empty()) return;
  throw InputError(fmt::format(
      "{}: the state was made {}, and this run is {}; give the same options, or start a new state",
      path.string(), as_utf8(fmt::format("{}", fmt::join(differences[0], " and "))),
      fmt::join(differences[1], " and ")));
}

}  // namespace shoal
