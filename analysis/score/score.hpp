// The scores of given communities, against a graph, the truth, or both.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/cover.hpp"
#include "io/formats/communities_file.hpp"
#include "run/ids/vertex_table.hpp"
#include "run/options/run_options.hpp"

namespace shoal {

struct ScoreRequest {
  AssignmentSource membership;
  AssignmentSource truth;  // may be empty
  // Its inputs are the graph, and may be none. The options for reading, the filter, the objective and the
  // resolution apply.
  RunOptions graph;
  bool directed = false;
};

struct Score {
  std::string name;
  double value;
  bool is_count = false;
};

// Scores that are not defined for overlapping communities are then left out.
std::vector<Score> score_communities(const Executor& executor, const ScoreRequest& request,
                                     const ReadListener& listener = {});

// Those of the assignments whose vertices are in the table.
Cover cover_in(const Executor& executor, const VertexTable& table, const Assignments& assignments);

}  // namespace shoal
