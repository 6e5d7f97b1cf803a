// What a look through one input shows.
#pragma once

#include "io/input/reader.hpp"

namespace shoal {

// A log if it has times. If neither reading works, it is a log too, so that the error is that of `track`.
Content content_of(const ReadOptions& options, const Input& input);

struct Findings {
  // In the order of the file.
  std::vector<InputRow> first_rows;
  std::optional<BadRow> first_bad;
  Micros earliest = INT64_MAX;
  Micros latest = INT64_MIN;
  // Vertices that are listed apart from the edges.
  std::size_t declared = 0;
  // Of the first million rows, with repeats.
  Array<Name> ids;

  void take(const RowBlock& block);
};

}  // namespace shoal
