#pragma once

#include <atomic>
#include <vector>

#include "core/aligned.hpp"
#include "core/pool.hpp"

namespace stillfilm {

/// A fixed number of threads for loops that repeat. Each worker starts on the same share of the indices every
/// time, so their data stays in its core's cache. Cores seldom run equally fast, so it then helps the others,
/// and does the whole share of one that has no core.
class Team {
 public:
  /// Starts the threads, so that no loop allocates.
  explicit Team(int workers) : workers_(workers), shares_(workers) {
    const auto nothing = [](int /*worker*/) {};
    share_work(workers_, SharedWork(&nothing));
  }

  int workers() const { return workers_; }

  /// Calls body(index, worker) for each index below `count`. The body must not throw, and its result must not
  /// depend on the worker, which serves to pick scratch space. Call it from one thread at a time.
  template <class Body>
  void for_each(int count, const Body& body) const {
    if (workers_ == 1) {
      for (int i = 0; i < count; ++i) body(i, 0);
      return;
    }
    const auto first_of = [&](long worker) { return static_cast<int>(worker * count / workers_); };
    for (int worker = 0; worker < workers_; ++worker) {
      shares_[worker].next.store(first_of(worker), std::memory_order_relaxed);
    }
    const auto work = [&](int worker) {
      for (int turn = 0; turn < workers_; ++turn) {
        const int owner = (worker + turn) % workers_;
        const int end = first_of(owner + 1);
        std::atomic<int>& next = shares_[owner].next;
        while (next.load(std::memory_order_relaxed) < end) {
          const int i = next.fetch_add(1, std::memory_order_relaxed);
          if (i < end) body(i, worker);
        }
      }
    };
    share_work(workers_, SharedWork(&work));
  }

 private:
  struct alignas(cache_line) Share {
    std::atomic<int> next = 0;
  };

  int workers_;
  mutable std::vector<Share> shares_;
};

}  // namespace stillfilm
