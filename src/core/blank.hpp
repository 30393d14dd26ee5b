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

/// In bytes. A processor reads this far ahead of a loop with a long stride. Were another worker's scratch
/// there, the two cores would take it from each other all the time.
inline constexpr std::size_t worker_gap = std::size_t{128} << 10U;

/// Scratch of the same size for each worker, far apart.
template <class T>
class WorkerScratch {
 public:
  WorkerScratch(int workers, std::size_t size)
      : pitch_(size + worker_gap / sizeof(T)), values_(pitch_ * (workers - 1) + size) {}

  T* operator[](int worker) { return values_.data() + worker * pitch_; }

 private:
  std::size_t pitch_;
  BlankVector<T> values_;
};

}  // namespace stillfilm
