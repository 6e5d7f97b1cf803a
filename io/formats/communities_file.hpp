// A file that says who is in which community: `vertex label` rows, or one community a line.
#pragma once

#include <functional>
#include <string>

#include "core/types.hpp"
#include "io/text/names.hpp"
#include "io/text/text_file.hpp"
#include "shoal/results.hpp"

namespace shoal {

struct Assignments {
  Array<Name> vertices;
  Array<Label> labels;  // numbered in order of first appearance
  Label count = 0;
  // By label: the number that it is written as, or kNoCommunity. It may be empty.
  Array<CommunityId> ids;

  // Numbers as community ids, where they can be.
  static CommunityId id_from(std::uint64_t number) {
    // Spreadsheets and the report hold numbers as doubles, and new ids count on from the largest.
    return number < 1'000'000'000'000'000 ? number : kNoCommunity;
  }
};

// Communities from a file or from memory, to be fetched once there is a table of names.
using AssignmentSource = std::function<Assignments(Names&)>;

struct CommunitiesFormat {
  // "rows", "lines", or empty to tell from the file.
  std::string shape;
  // Leaves on the apostrophes that keep ids from being formulas.
  bool verbatim_ids = false;
  // Rows, and without a header only of two fields. For where a wrong guess would go unnoticed.
  bool is_strict = false;
  // Of a result folder with a tree, the top level is meant, and not the leaves.
  bool takes_top_level = false;
};

Assignments read_communities(TextFile file, const CommunitiesFormat& format, Names& names);

// A result folder stands for its membership.csv.
AssignmentSource communities_in(std::filesystem::path path, const CommunitiesFormat& format);

}  // namespace shoal
