// What a saved state holds, in brief.
#pragma once

#include <filesystem>

#include "io/state/sections.hpp"
#include "run/facts.hpp"
#include "run/options/run_options.hpp"

namespace shoal {

struct StateSummary {
  std::uint32_t version = 0;
  bool is_of_tracker = false;
  NamedValues options;
  std::size_t closed_steps = 0;
  // Where the last closed step of a log ends, or else empty.
  std::string closed_until;
  // Rows that the next run takes up again, and the time or step of the latest.
  std::size_t open_rows = 0;
  std::string latest_row;
  std::size_t vertices = 0;
  // Before any filter.
  std::size_t edges = 0;
  std::size_t communities = 0;
  std::size_t window_contacts = 0;
  // Of a partition that the first step has yet to use.
  std::size_t initial_vertices = 0;
  std::vector<KnownInput> inputs;
  // Those of one name as one. Empty for a format that has none.
  std::vector<Section> sections;
};

bool is_state_file(const std::string& path);

// Reads and checks the whole file. Throws InputError.
StateSummary summarise_state(const Executor& executor, const std::filesystem::path& path);

}  // namespace shoal
