#include "core/allocation_counter.hpp"

#include <atomic>
#include <cstdlib>

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

namespace {
std::atomic<long> allocations_so_far = 0;
}

// These take the place of glibc's own in every library of the test program.
extern "C" {
// NOLINTBEGIN(bugprone-reserved-identifier): glibc chose the names.
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
// NOLINTEND(bugprone-reserved-identifier)

void* malloc(std::size_t size) noexcept {
  ++allocations_so_far;
  return __libc_malloc(size);
}
void* memalign(std::size_t alignment, std::size_t size) noexcept {
  ++allocations_so_far;
  return __libc_memalign(alignment, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept { return memalign(alignment, size); }
}

std::optional<long> stillfilm::count_allocations(const std::function<void()>& work) {
  const long before = allocations_so_far;
  work();
  return allocations_so_far - before;
}

#else

std::optional<long> stillfilm::count_allocations(const std::function<void()>& /*work*/) {
  return std::nullopt;
}

#endif
