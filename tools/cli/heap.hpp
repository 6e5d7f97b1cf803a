// How much freed memory the C library keeps. This is for the program to set, and not for the library.
#pragma once

#include <malloc.h>

#include <algorithm>

namespace shoal::cli {

// Each step frees its working arrays, and the next would fault the same pages in again. Every thread may have
// a heap of its own, so they share the allowance.
inline void keep_freed_pages([[maybe_unused]] int threads) {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 8 << 20);  // NOLINT(concurrency-mt-unsafe): no other thread is allocating
  mallopt(M_TRIM_THRESHOLD, (128 << 20) / std::clamp(threads, 2, 64));  // NOLINT(concurrency-mt-unsafe)
#endif
}

}  // namespace shoal::cli
