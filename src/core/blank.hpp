#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

namespace stillfilm {

/// Zeros that start on a cache line, and their release.
void* allocate_blank(std::size_t bytes);
void free_blank(void* memory, std::size_t bytes);

template <class T>
struct BlankAllocator {
  static_assert(std::is_trivially_destructible_v<T>);
  using value_type = T;

  BlankAllocator() = default;
  template <class U>
  explicit BlankAllocator(const BlankAllocator<U>& /*other*/) {}

  T* allocate(std::size_t n) { return static_cast<T*>(allocate_blank(n * sizeof(T))); }
  void deallocate(T* p, std::size_t n) { free_blank(p, n * sizeof(T)); }
  void construct(T* /*already_zero*/) {}
  friend bool operator==(const BlankAllocator&, const BlankAllocator&) = default;
};

/// Starts as zeros, on a cache line, and takes no memory until it is written. So an array that a run never
/// needs is free, and each page lies near the thread that works on it. Give its size once.
template <class T>
using BlankVector = std::vector<T, BlankAllocator<T>>;

}  // namespace stillfilm
