// The steps of a log under --confirm. This takes the place of Ageing: ties age by their days.
#pragma once

#include "run/confirming/day_scale.hpp"
#include "run/ids/named_engine.hpp"

namespace shoal {

class Confirming {
 public:
  // The engine must not have taken a step yet, or been resumed.
  Confirming(NamedEngine& engine, const ConfirmOptions& options, Zone zone);

  struct Outcome {
    Step step;
    std::vector<ConfirmedRow> confirmed;
  };

  // The rows add weight, and are before `end`.
  Outcome take_step(std::span<const InputRow> rows, Micros end);

 private:
  NamedEngine& engine_;
  DayScale scale_;
};

// For two slots of the whole graph. With direction they are ends, in either order.
confirm::TieEdit contact_of(Vertex a, Vertex b, bool is_directed, confirm::TieBits days);

}  // namespace shoal
