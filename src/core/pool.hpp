// The threads behind parallel_for and Team. They are not OpenMP's, whose loops wait, spinning, for every
// thread to get a core, and which hang after a fork.
#pragma once

namespace stillfilm {

/// A reference to a function of the worker's number. Unlike std::function, it never allocates.
class SharedWork {
 public:
  SharedWork() = default;
  template <class Function>
  explicit SharedWork(const Function* function)
      : function_(function),
        call_([](const void* erased, int worker) { (*static_cast<const Function*>(erased))(worker); }) {}

  void operator()(int worker) const noexcept { call_(function_, worker); }

 private:
  const void* function_ = nullptr;
  void (*call_)(const void*, int) = nullptr;
};

/// Calls work(0), and meanwhile offers work(1), …, work(workers − 1) to other threads. It withdraws the
/// offers that nobody has taken by then, so work(0) must be able to do everything. `work` must not throw.
///
/// Each calling thread has helpers of its own, which start at its first call and end with it. Inside a
/// parallel loop nothing is offered.
void share_work(int workers, SharedWork work);

/// Ends this thread's helpers. Its next work starts new ones.
void dismiss_helpers();

/// Whether this thread is doing shared work, or is in a parallel region of the user's OpenMP.
bool in_parallel_loop();

}  // namespace stillfilm
