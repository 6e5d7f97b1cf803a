// What an objective and a least size make of each community of a kept partition. Only the communities that
// change are looked at again, so a small batch passes over none of the others.
#pragma once

#include "core/phases/volumes.hpp"

namespace shoal {

class KeptStandings {
 public:
  // `volumes` must have masses, and the context's objective must outlast this.
  KeptStandings(const PhaseContext& context, const Volumes& volumes);

  // `changed` is ascending, and has every label whose totals are new.
  void follow(const Executor& executor, const Volumes& volumes, std::span<const Label> changed);
  void follow_all(const Executor& executor, const Volumes& volumes);

  double quality(const GraphTotals& graph) const;

  // Those below the least size that have a neighbour, ascending.
  const Array<Label>& too_small() const { return too_small_; }

 private:
  const Objective* objective_;
  std::uint32_t min_size_;
  // The terms' sum for each block of labels. A block is added up anew, so rounding errors cannot pile up.
  Array<double> block_terms_;
  Array<Label> too_small_;
};

}  // namespace shoal
