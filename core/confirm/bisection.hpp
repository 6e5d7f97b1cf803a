// Where a community may have split: the cut with the most ties that have gone quiet, and the fewest in use.
// That is a largest cut in a graph of signed weights. It is sought by letting leanings spread from the ends
// of the quietest tie, and growing them until each member has taken a side.
#pragma once

#include "core/confirm/regrouping.hpp"

namespace shoal::confirm {

class Bisector {
 public:
  // The first that test_split() confirms, of the cuts for a few days on which it may have happened.
  // The clock is that of the group's pairs.
  std::optional<Finding> find_split(const Group& group, const Clock& clock);

 private:
  struct Arc {
    std::uint32_t target;
    float weight;
  };

  bool weigh(const Group& group, int days, double share);
  void lay_out(const Group& group);
  double cut(const Group& group);

  // By pair: how much it speaks for lying in the cut.
  Array<float> weights_;
  Array<std::uint8_t> is_active_;
  Array<std::uint32_t> starts_;
  Array<Arc> arcs_;
  Array<float> leanings_;
  Sides sides_;
};

}  // namespace shoal::confirm
