// How the C library keeps its heap. This is for the program to set, and not for the library.
#pragma once

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace shoal::cli {

// Each step frees its working arrays, and the next would fault the same pages in again. Every thread may have
// a heap of its own, so they share the allowance.
inline void keep_freed_pages([[maybe_unused]] int threads) {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 8 << 20);  // NOLINT(concurrency-mt-unsafe): no other thread is allocating
  mallopt(M_TRIM_THRESHOLD, (128 << 20) / std::clamp(threads, 2, 64));  // NOLINT(concurrency-mt-unsafe)
#endif
}

// The arrays of a graph with under a million vertices or so lie on the heap, and are read at random. This has
// the heap grow once, untouched, and asks for huge pages there. Where any part of it fails, nothing changes.
inline void start_heap_on_huge_pages() {
#if defined(M_MMAP_MAX) && defined(MADV_HUGEPAGE)
  constexpr std::size_t kHugeBytes = std::size_t{60} << 20;
  // Larger than any gap that the heap has so far, so it comes to lie above the rest.
  constexpr std::size_t kLidBytes = std::size_t{256} << 10;
  constexpr int kUsualMappings = 65536;
  char* const old_end = static_cast<char*>(sbrk(0));
  mallopt(M_MMAP_MAX, 0);  // NOLINT(concurrency-mt-unsafe): no other thread is allocating
  void* volatile room = std::malloc(kHugeBytes);
  // Only the top of the heap is ever trimmed. This is never freed, so the room stays at any threshold.
  [[maybe_unused]] static void* volatile const kLid = std::malloc(kLidBytes);
  mallopt(M_MMAP_MAX, kUsualMappings);  // NOLINT(concurrency-mt-unsafe)
  madvise(old_end, static_cast<std::size_t>(static_cast<char*>(sbrk(0)) - old_end), MADV_HUGEPAGE);
  std::free(room);
#endif
}

}  // namespace shoal::cli
