#pragma once

#include <optional>
#include <string>

namespace shoal {

// How to read the input. Whatever is left empty is worked out from the file. Each field is the
// command-line flag of the same name.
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

  // These two follow from the objective: each edge points from its source to its target, and the two are
  // different kinds of thing, whose ids must be kept apart.
  bool needs_direction = false;
  bool two_mode = false;
};

}  // namespace shoal
