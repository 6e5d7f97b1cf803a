#include "core/graph/free_places.hpp"

#include <bit>
#include <utility>

namespace shoal {

Row FreePlaces::take_place(std::uint32_t size, std::size_t& pool_end) {
  const std::uint32_t wanted = grown_capacity(size);
  // The wanted size's own class may or may not fit; the next one always does.
  const std::size_t own_class = std::bit_width(wanted) - 1U;
  for (const std::size_t size_class : {own_class, own_class + 1}) {
    Array<Row>& places = free_places_[size_class];
    if (!places.empty() && places.back().capacity >= wanted) return places.pop_back();
  }
  return {std::exchange(pool_end, pool_end + wanted), 0, wanted};
}

void FreePlaces::free_place(Row row) {
  if (row.capacity == 0) return;
  free_places_[std::bit_width(row.capacity) - 1U].push_back({row.offset, 0, row.capacity});
}

}  // namespace shoal
