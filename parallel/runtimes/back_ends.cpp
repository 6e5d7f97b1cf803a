#include "parallel/runtimes/back_ends.hpp"

namespace shoal {

std::unique_ptr<Runtime> make_runtime(RuntimeKind kind, int threads,
                                      const std::shared_ptr<Binding>& binding) {
  return (kind == RuntimeKind::kTbb ? make_tbb_runtime : make_openmp_runtime)(threads, binding);
}

}  // namespace shoal
