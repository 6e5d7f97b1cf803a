#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

namespace shoal {

// Calls visit(position in a, position in b) for each number in both ascending lists. The cost follows
// the shorter list when the other is far longer, so meeting a hub is cheap.
template <class Visit>
void for_each_common(std::span<const std::uint32_t> a, std::span<const std::uint32_t> b, const Visit& visit) {
  constexpr std::size_t kLopsided = 16;
  const auto search = [](std::span<const std::uint32_t> few, std::span<const std::uint32_t> many,
                         const auto& found) {
    auto from = many.begin();
    for (std::size_t i = 0; i < few.size(); ++i) {
      from = std::lower_bound(from, many.end(), few[i]);
      if (from == many.end()) return;
      if (*from == few[i]) found(i, static_cast<std::size_t>(from - many.begin()));
    }
  };
  if (a.size() * kLopsided < b.size()) return search(a, b, visit);
  if (b.size() * kLopsided < a.size())
    return search(b, a, [&](std::size_t in_b, std::size_t in_a) { visit(in_a, in_b); });
  for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    const std::uint32_t x = a[i];
    const std::uint32_t y = b[j];
    if (x == y) visit(i, j);
    i += x <= y ? 1 : 0;
    j += y <= x ? 1 : 0;
  }
}

inline std::size_t count_common(std::span<const std::uint32_t> a, std::span<const std::uint32_t> b) {
  if (a.size() == 1 && b.size() == 1) return a[0] == b[0] ? 1 : 0;
  std::size_t count = 0;
  for_each_common(a, b, [&](std::size_t, std::size_t) { ++count; });
  return count;
}

}  // namespace shoal
