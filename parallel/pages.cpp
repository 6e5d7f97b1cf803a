#include "parallel/pages.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

namespace shoal::pages {
namespace {

bool is_mapped(Block block) { return block.bytes >= kSmallestMapping; }

Block map_aligned(std::size_t wanted) {
  const std::size_t bytes = (wanted + kHugePage - 1) / kHugePage * kHugePage;
  void* raw = mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (raw == MAP_FAILED) throw std::bad_alloc();
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(raw) % kHugePage;
  char* start = static_cast<char*>(raw) + lead;
  if (lead > 0) munmap(raw, lead);
  munmap(start + bytes, kHugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(start, bytes, MADV_HUGEPAGE);
#endif
  return {start, bytes};
}

Block allocate(std::size_t bytes) {
  if (bytes >= kSmallestMapping) return map_aligned(bytes);
  void* data = std::malloc(bytes);
  if (data == nullptr) throw std::bad_alloc();
  return {data, bytes};
}

// Hands the pages of one mapping to another. ThreadSanitizer cannot follow this, so it gets a copy.
bool move_pages([[maybe_unused]] Block from, [[maybe_unused]] Block to) {
#if defined(MREMAP_FIXED) && !defined(SHOAL_THREAD_SANITIZER)
  return mremap(from.data, from.bytes, to.bytes, MREMAP_MAYMOVE | MREMAP_FIXED, to.data) != MAP_FAILED;
#else
  return false;
#endif
}

}  // namespace

Block grow(Block old, std::size_t keep, std::size_t bytes) {
  const Block fresh = allocate(bytes);
  if (is_mapped(old) && move_pages(old, fresh)) return fresh;
  if (keep > 0) std::memcpy(fresh.data, old.data, keep);
  release(old);
  return fresh;
}

void release(Block block) noexcept {
  if (is_mapped(block)) {
    munmap(block.data, block.bytes);
  } else {
    std::free(block.data);
  }
}

void return_free_pages() noexcept {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace shoal::pages
