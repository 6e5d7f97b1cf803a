// As much of a tree as a page has room for.
#pragma once

#include "analysis/questions/answers.hpp"

namespace shoal {

// `nodes` has for each community its id, size, number of parts, the position of its parent or null, and for a
// leaf some members. Parents come before their parts, and of siblings the larger first. `counts` is by level.
Json outline_tree(History& history, std::span<const TreeNode> tree);

}  // namespace shoal
