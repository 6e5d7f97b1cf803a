// The OpenMP runtime reads the variables, so they mean what they mean to any other program, on oneTBB too. It
// has to be asked in any case: as it loads, it binds the main thread to the first place, and only it still
// knows the others.
#include "parallel/thread_settings.hpp"

#include <omp.h>

#include <charconv>
#include <cstdlib>
#include <string_view>

namespace shoal {
namespace {

// The runtime's own count will not do: it cannot tell a wish from its default, and the host may change it.
std::optional<int> threads_wished_for() {
  const char* value = std::getenv("OMP_NUM_THREADS");  // NOLINT(concurrency-mt-unsafe): we never set one
  std::string_view text = value == nullptr ? "" : value;
  while (text.starts_with(' ')) text.remove_prefix(1);
  int threads = 0;
  std::from_chars(text.data(), text.data() + text.size(), threads);
  return threads > 0 ? std::optional(threads) : std::nullopt;
}

}  // namespace

const Place& ThreadSettings::place_of(int worker, int team_size) const {
  const auto own = static_cast<std::size_t>(worker);
  const auto all = static_cast<std::size_t>(team_size);
  if (policy == Policy::kPrimary) return places[0];
  return places[policy == Policy::kClose && all <= places.size() ? own : own * places.size() / all];
}

ThreadSettings read_thread_settings() {
  ThreadSettings settings{threads_wished_for(), omp_get_thread_limit()};
  const omp_proc_bind_t binding = omp_get_proc_bind();
  if (binding == omp_proc_bind_false) return settings;
  // The name of the third policy differs from one version of OpenMP to the next.
  if (binding != omp_proc_bind_true && binding != omp_proc_bind_close) {
    settings.policy =
        binding == omp_proc_bind_spread ? ThreadSettings::Policy::kSpread : ThreadSettings::Policy::kPrimary;
  }
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> processors(static_cast<std::size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, processors.data());
    settings.places.emplace_back(processors.begin(), processors.end());
  }
  return settings;
}

}  // namespace shoal
