#pragma once

namespace shoal {

// Starts loading a cache line. The empty asm keeps GCC from deleting, as having no effect, a function
// that does nothing but prefetch.
[[gnu::always_inline]] inline void prefetch_line(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

// For one of many lists that are written in turn, which are more than the processor follows by itself.
[[gnu::always_inline]] inline void prefetch_next_line(const void* written) {
  __builtin_prefetch(static_cast<const char*>(written) + 64, 1);
}

}  // namespace shoal
