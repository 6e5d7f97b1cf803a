// Everything that a run can be told, and one table of it by name. The command line, the Python
// package, run.json and the saved state all go through this table.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/algorithms/registry.hpp"
#include "core/graph/edge_filter.hpp"
#include "core/options.hpp"
#include "io/formats/communities_file.hpp"
#include "io/input/reader.hpp"
#include "io/time/period.hpp"
#include "parallel/topology.hpp"
#include "run/confirming/day_scale.hpp"

namespace shoal {

struct RunOptions {
  // False for `detect`.
  bool tracks = true;
  bool snapshots = false;
  std::vector<Input> inputs;
  std::vector<Input> changes;
  AssignmentSource initial;  // may be empty
  std::string initial_name = "given";
  bool keeps_initial = false;
  AssignmentSource fixed;  // may be empty
  std::string fixed_name = "given";

  ReadOptions read;
  MethodOptions method;
  FilterOptions filter;
  std::optional<Period> every;
  std::optional<Period> window;
  std::optional<Period> half_life;
  std::optional<std::size_t> max_gap;
  bool accept_late_rows = false;
  bool levels = false;
  bool profiles = false;
  std::optional<Period> profiles_every;
  // These are a saved state's own, for a run that has no input and only looks at that.
  bool is_recalled = false;
  // "skip", "count", or empty to judge by their pattern.
  std::string repeated_rows;
  ThreadRequest machine;
};

enum class OptionGroup : std::uint8_t { kMethod, kTime, kColumns, kFiles, kFilter, kMachine };

struct Option {
  std::string_view flag;
  OptionGroup group;
  // Empty for a switch, whose value is "true" or "false".
  std::string_view value_name;
  std::string_view help;
  // A run that carries on from a saved state must give it the same value.
  bool pinned;
  // Throws OptionError.
  std::function<void(RunOptions&, const std::string&)> set;
  // Empty if it is not set.
  std::function<std::string(const RunOptions&)> get;
  // It may be given several times, and its value then has a line for each.
  bool repeats = false;
};

std::vector<Option> option_table();

using NamedValues = std::vector<std::pair<std::string, std::string>>;

// Throws OptionError.
RuntimeKind runtime_named(std::string_view name);

// By flag. Throws OptionError.
void set_options(RunOptions& options, const NamedValues& values);

// The options that are set, or only the pinned ones among them.
NamedValues list_options(const RunOptions& options, bool only_pinned = false);

// Fills in what follows from the method's options for reading, and from `fixed` for the method.
void derive_options(RunOptions& options);

// None without --confirm.
std::optional<ConfirmOptions> confirm_options(const RunOptions& options);

// Throws OptionError unless the algorithm can take an initial partition as asked.
void check_initial(const AlgorithmEntry& algorithm, bool is_given, bool is_kept);

// Throws OptionError for combinations that make no sense.
void check_run_options(const RunOptions& options);

// For looking at the state that has these. Throws OptionError.
RunOptions recalled_options(const NamedValues& saved);

// Throws InputError, saying what to give instead, unless a state's options agree with a run's.
void require_same_options(const NamedValues& saved, const NamedValues& given,
                          const std::filesystem::path& path);

}  // namespace shoal
