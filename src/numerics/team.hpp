#pragma once

#include <omp.h>

namespace stillfilm {

/// A fixed number of threads for loops that repeat. An index always goes to the same worker, so its data
/// stays in that core's cache, and each worker can own scratch space.
class Team {
 public:
  explicit Team(int workers) : workers_(workers) {}

  int workers() const { return workers_; }

  /// Calls body(index, worker) for each index below `count`. The body must not throw.
  template <class Body>
  void for_each(int count, const Body& body) const {
    if (workers_ == 1) {
      for (int i = 0; i < count; ++i) body(i, 0);
      return;
    }
#pragma omp parallel num_threads(workers_)
    {
      const int worker = omp_get_thread_num();
#pragma omp for schedule(static) nowait
      for (int i = 0; i < count; ++i) body(i, worker);
    }
  }

 private:
  int workers_;
};

}  // namespace stillfilm
