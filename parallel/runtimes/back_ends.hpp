// What make_runtime() chooses between.
#pragma once

#include "parallel/runtime.hpp"

namespace shoal {

std::unique_ptr<Runtime> make_tbb_runtime(int threads, std::shared_ptr<Binding> binding);
std::unique_ptr<Runtime> make_openmp_runtime(int threads, std::shared_ptr<Binding> binding);

}  // namespace shoal
