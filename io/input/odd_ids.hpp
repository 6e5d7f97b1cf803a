// A file that has been misread still gives ids. This looks at them afterwards.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/text/names.hpp"

namespace shoal {

// A sentence for each kind of oddity, with examples and the remedy. It looks at `present`, in which kNoName
// is passed over, and at all the texts that have been read, apart from `excluded`, which is ascending.
std::vector<std::string> warnings_about_ids(const Executor& executor, const Names& names,
                                            std::span<const Name> present, std::span<const Name> excluded,
                                            bool are_normalized);

}  // namespace shoal
