#include "support/buffer.hpp"

#include <cstdint>
#include <cstdlib>
#include <new>

// AddressSanitizer checks only what malloc hands out.
#if defined(__linux__) && !defined(DC_CHECKS_ADDRESSES)
#include <sys/mman.h>
#define DC_HUGE_PAGES
#endif

namespace duckclique {

#ifdef DC_HUGE_PAGES
namespace {

constexpr size_t kHugePage = 2 << 20;
constexpr size_t kSmallestMapped = 1 << 20;

size_t whole_pages(size_t bytes) { return (bytes + kHugePage - 1) / kHugePage * kHugePage; }

void* map_aligned(size_t bytes) {
  void* mapped = mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const size_t lead = whole_pages(reinterpret_cast<uintptr_t>(mapped)) - reinterpret_cast<uintptr_t>(mapped);
  char* block = static_cast<char*>(mapped) + lead;
  if (lead) munmap(mapped, lead);
  munmap(block + bytes, kHugePage - lead);
  madvise(block, bytes, MADV_HUGEPAGE);
  return block;
}

}  // namespace
#endif

void* allocate_block(size_t bytes, bool zeroed) {
#ifdef DC_HUGE_PAGES
  if (bytes >= kSmallestMapped) return map_aligned(whole_pages(bytes));
#endif
  void* block = zeroed ? std::calloc(bytes ? bytes : 1, 1) : std::malloc(bytes ? bytes : 1);
  if (!block) throw std::bad_alloc();
  return block;
}

void release_block(void* block, [[maybe_unused]] size_t bytes) noexcept {
  if (!block) return;  // as for every Buffer that has been moved from
#ifdef DC_HUGE_PAGES
  if (bytes >= kSmallestMapped) return static_cast<void>(munmap(block, whole_pages(bytes)));
#endif
  std::free(block);
}

}  // namespace duckclique
