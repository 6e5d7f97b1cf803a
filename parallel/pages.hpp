// Raw memory for Array. Large blocks come straight from the kernel on huge pages: they cost nothing
// until touched, and grow without a copy.
#pragma once

#include <cstddef>

namespace shoal::pages {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// Below this the heap is faster, because it reuses pages that are already faulted in.
inline constexpr std::size_t kSmallestMapping = 4 * kHugePage;

struct Block {
  void* data = nullptr;
  std::size_t bytes = 0;
};

// A block of at least `bytes` that starts with the first `keep` bytes of `old`, which it replaces.
// Throws std::bad_alloc and leaves `old` alone when memory runs out.
Block grow(Block old, std::size_t keep, std::size_t bytes);

void release(Block block) noexcept;

// Gives the heap's free pages back to the system, where the C library can. Using them again costs a fault
// each.
void return_free_pages() noexcept;

}  // namespace shoal::pages
