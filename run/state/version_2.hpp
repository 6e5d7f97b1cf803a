// What format 2 had otherwise than the present one. No other file knows of it.
#pragma once

#include "run/facts.hpp"

namespace shoal {

// Loads version 1 of the section `edges`, whose rows were varints.
void read_edges_of_format_2(Archive& archive, Facts& facts);

}  // namespace shoal
