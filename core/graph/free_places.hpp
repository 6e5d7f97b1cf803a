// The places in a pool of arcs that rows have moved out of, by size.
#pragma once

#include <array>

#include "core/graph/arc_store.hpp"

namespace shoal {

class FreePlaces {
 public:
  // An empty place for a row of `size` that is likely to grow: a freed one, or one at `pool_end`.
  Row take_place(std::uint32_t size, std::size_t& pool_end);
  void free_place(Row row);

 private:
  // Class c holds places with a capacity from 2^c to just under 2^(c+1).
  std::array<Array<Row>, 33> free_places_;
};

}  // namespace shoal
