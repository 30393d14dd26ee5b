#include "core/blank.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstring>
#include <new>

#include "core/aligned.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t page = 4096, huge_page = std::size_t{2} << 20U;
// AddressSanitizer guards only the heap.
#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t least_mapped = SIZE_MAX;
#else
constexpr std::size_t least_mapped = 32 * page;
#endif

}  // namespace

// Large blocks come fresh from the system. They would all start at the same place in a page, and so crowd the
// same sets of the cache, were they not staggered.
void* allocate_blank(std::size_t bytes) {
  if (bytes < least_mapped) return std::memset(AlignedAllocator<char>().allocate(bytes), 0, bytes);
  void* block = mmap(nullptr, bytes + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
  // A pass over columns touches many pages. This is only advice, so a refusal does no harm.
  if (bytes >= huge_page) madvise(block, bytes, MADV_HUGEPAGE);
  thread_local std::size_t turn = 0;
  return static_cast<char*>(block) + ++turn * 5 * cache_line % page;
}

void free_blank(void* memory, std::size_t bytes) {
  char* first = static_cast<char*>(memory);
  if (bytes < least_mapped) return AlignedAllocator<char>().deallocate(first, bytes);
  munmap(first - reinterpret_cast<std::uintptr_t>(first) % page, bytes + page);
}

}  // namespace stillfilm
