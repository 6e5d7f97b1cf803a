// One level's part of a step: telling each parent what has happened in it, and keeping them all up at once.
#pragma once

#include <memory>

#include "core/nesting/tier.hpp"
#include "core/nesting/upkeep.hpp"

namespace shoal::nesting {

class Descent {
 public:
  Descent(const Executor& executor, const MethodOptions& options);

  // Gives the parents that have changed the parts that they should now have. `arcs` are the changed edges
  // that are or were inside one, each once. Returns the events.
  MembershipChanges run(const Scene& scene, const Tier& above, Tier& tier, Array<Label> parents,
                        std::span<const TickDelta> arcs, CommunityId& next_id);

 private:
  Executor executor_;
  // For a parent that has all threads to itself, and for each thread's own.
  PhaseContext shared_;
  PerWorker<std::unique_ptr<PhaseContext>> own_;
  MethodOptions options_;
};

}  // namespace shoal::nesting
