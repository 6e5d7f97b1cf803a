// run.json: what was asked, how the input was read, and what it cost.
#pragma once

#include <string>

#include "run/run.hpp"

namespace shoal {

// The most memory that this process has held.
std::size_t peak_memory_bytes();

struct Ending {
  // The last step may still get rows, so a run that carries on will do it again.
  bool provisional = false;
  bool stopped = false;
  double total_seconds = 0;
  // Where a state of an older format has been kept, or empty.
  std::filesystem::path older_state;
  std::vector<std::string> warnings;
};

std::string account_of(const Run& run, const Ending& ending);

// Things that the user should know, one sentence each.
std::vector<std::string> remarks_on(const Run& run);

}  // namespace shoal
