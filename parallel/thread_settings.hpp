// What the user has asked of threads through OMP_NUM_THREADS, OMP_PLACES, OMP_PROC_BIND and their kin.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace shoal {

// Hardware threads, by the system's numbers, among which one of our threads may move.
using Place = std::vector<unsigned>;

struct ThreadSettings {
  enum class Policy : std::uint8_t { kClose, kSpread, kPrimary };

  std::optional<int> threads;
  std::optional<int> most_threads;
  // None if threads are not to be bound.
  std::vector<Place> places;
  Policy policy = Policy::kClose;

  // By OpenMP's rules, with worker 0 in the first place. There must be one.
  const Place& place_of(int worker, int team_size) const;
};

ThreadSettings read_thread_settings();

}  // namespace shoal
