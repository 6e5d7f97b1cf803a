// What a result folder lacks, made from what it has. Both read the whole history, and write temporary files.
#pragma once

#include <vector>

#include "analysis/history/result_table.hpp"

namespace shoal {

class History;

// The growing tables with today's columns, from the first columns of moves and events. Weights stay empty.
std::vector<ResultTable> remake_tables(History& history);

File remake_index(History& history);

}  // namespace shoal
