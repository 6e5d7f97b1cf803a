#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/time/period.hpp"

namespace shoal {

// How to read the input. Whatever is left empty is worked out from the file. Each field is the
// command-line flag of the same name.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there is one a run, in the order of the flags
struct ReadOptions {
  std::string format;
  std::string encoding;
  std::string separator;
  std::string decimal;
  std::optional<bool> header;
  std::string columns;
  std::string source;
  std::string target;
  std::string time;
  std::string weight;
  std::string time_format;
  std::string timezone = "UTC";
  bool unweighted = false;
  bool skip_bad_rows = false;
  bool verbatim_ids = false;
  std::string until;
  // These two have a line for each time that the flag was given.
  std::string where;
  std::string exclude;
  bool normalize_ids = false;
  std::string country;
  std::string list_separator;
  bool merge_legs = false;
  std::string sheet;

  // As in TextFile::convert_by().
  std::vector<std::string> converter;
  // Steps are shorter than a day, so small numbers are counts of seconds even where they look like dates.
  bool has_short_steps = false;
  // The spells of one edge count once within a step of this length.
  std::optional<Period> step;

  // These two follow from the objective: each edge points from its source to its target, and the two are
  // different kinds of thing, whose ids must be kept apart.
  bool needs_direction = false;
  bool two_mode = false;
};

}  // namespace shoal
