#include "core/threads.hpp"

#include <omp.h>

#include <atomic>
#include <exception>

extern "C" void openblas_set_num_threads(int count);

namespace stillfilm {

void set_threads(int count) {
  openblas_set_num_threads(1);
  if (count > 0) omp_set_num_threads(count);
}

int thread_count() { return omp_in_parallel() != 0 ? 1 : omp_get_max_threads(); }

void parallel_for(int count, const std::function<void(int)>& body) {
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (int i = 0; i < count; ++i) {
    if (failed) continue;
    try {
      body(i);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stillfilm
