// How firmly a group holds a vertex: by how much its ticks into the group exceed all its others, in 255ths of
// its degree. That is enough to show, without reading its row, that it will stay in the group's community.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/types.hpp"

namespace shoal {

using Hold = std::uint8_t;

inline constexpr float kFirmestHold = 255;

inline Hold hold_of(Ticks lead, Ticks degree) {
  return static_cast<Hold>(kFirmestHold * static_cast<float>(std::max<Ticks>(lead, 0)) /
                           static_cast<float>(degree));
}

// `penalty` is what staying costs for each tick of its degree.
inline bool is_held(Hold hold, double penalty) { return hold > kFirmestHold * penalty; }

}  // namespace shoal
