#include "core/pool.hpp"

#include <linux/futex.h>
#include <omp.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <memory>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "core/aligned.hpp"
#include "core/cores.hpp"

namespace stillfilm {
namespace {

using PoolClock = std::chrono::steady_clock;

// Longer than the gaps between the loops of a step, so that a run with the cores to itself seldom pays to
// wake a helper.
constexpr std::chrono::microseconds helper_patience{300};
// Longer than one index of a step's loops. A helper that takes longer has long work or has lost its core.
constexpr std::chrono::microseconds caller_patience{100};

thread_local bool doing_shared_work = false;

void pause_briefly() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

/// Threads started meanwhile inherit the mask, and so leave the process's signals to the user's threads.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t blocked;
    sigfillset(&blocked);
    for (const int own : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPROF}) sigdelset(&blocked, own);
    pthread_sigmask(SIG_BLOCK, &blocked, &before_);
  }
  SignalsBlocked(const SignalsBlocked&) = delete;
  SignalsBlocked& operator=(const SignalsBlocked&) = delete;
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

/// A thread, and the one cache line through which its caller talks to it.
class alignas(cache_line) Helper {
 public:
  explicit Helper(int worker) : thread_([this, worker] { serve(worker); }) {}
  Helper(const Helper&) = delete;
  Helper& operator=(const Helper&) = delete;
  ~Helper() {
    withdraw();
    settle();
    announce(State::dismissed);
    thread_.join();
  }

  void offer(SharedWork work) {
    work_ = work;
    announce(State::offered);
  }

  void withdraw() {
    if (state_ == State::offered) change(State::offered, State::idle);
  }

  /// Waits for the work to be done, if it was taken. Yielding here would give a whole time slice away.
  void settle() {
    if (state_ != State::working) return;
    const auto deadline = PoolClock::now() + caller_patience;
    while (state_ == State::working && PoolClock::now() < deadline) pause_briefly();
    if (state_ == State::working && change(State::working, State::awaited)) sleep_while(State::awaited);
  }

 private:
  enum class State : int { idle, asleep, offered, working, awaited, dismissed };

  void serve(int worker) {
    spread_over_places();
    pthread_setname_np(pthread_self(), "stillfilm-pool");
    // An OpenBLAS built on OpenMP takes its thread count from here.
    omp_set_num_threads(1);
    doing_shared_work = true;
    announce(State::idle);
    while (take_offer()) {
      work_(worker);
      announce(State::idle);
    }
  }

  /// False once dismissed. It yields as it waits, so that whoever else wants the core gets it now, rather
  /// than in the middle of an index for which the caller would have to wait.
  bool take_offer() {
    auto deadline = PoolClock::now() + helper_patience;
    while (true) {
      const State state = state_;
      if (state == State::dismissed) return false;
      if (state == State::offered && change(State::offered, State::working)) return true;
      if (PoolClock::now() < deadline) {
        std::this_thread::yield();
      } else if (change(State::idle, State::asleep)) {
        sleep_while(State::asleep);
        deadline = PoolClock::now() + helper_patience;
      }
    }
  }

  bool change(State from, State to) { return state_.compare_exchange_strong(from, to); }

  void announce(State state) {
    const State before = state_.exchange(state);
    if (before == State::asleep || before == State::awaited) futex(FUTEX_WAKE_PRIVATE, 1);
  }

  // std::atomic's own wait spins and yields first.
  void sleep_while(State state) {
    while (state_ == state) futex(FUTEX_WAIT_PRIVATE, static_cast<int>(state));
  }

  void futex(int operation, int value) { syscall(SYS_futex, &state_, operation, value, nullptr, nullptr, 0); }

  std::atomic<State> state_ = State::working;  // Its first work is to start.
  SharedWork work_;
  std::thread thread_;  // Last, so that it starts after what it uses.
};

class Pool {
 public:
  void run(int workers, SharedWork work) {
    const int count = recruit(workers - 1);
    for (int i = 0; i < count; ++i) helpers_[i]->offer(work);
    doing_shared_work = true;
    work(0);
    doing_shared_work = false;
    for (int i = 0; i < count; ++i) helpers_[i]->withdraw();
    for (int i = 0; i < count; ++i) helpers_[i]->settle();
  }

 private:
  /// How many of the helpers there are. A limit on threads only makes the work slower.
  int recruit(int wanted) {
    const std::size_t veterans = helpers_.size();
    while (std::ssize(helpers_) < wanted && !refused_) {
      const SignalsBlocked blocked;
      try {
        helpers_.push_back(std::make_unique<Helper>(static_cast<int>(helpers_.size()) + 1));
      } catch (const std::system_error&) {
        refused_ = true;
      }
    }
    for (std::size_t i = veterans; i < helpers_.size(); ++i) helpers_[i]->settle();
    return std::min(wanted, static_cast<int>(helpers_.size()));
  }

  std::vector<std::unique_ptr<Helper>> helpers_;
  bool refused_ = false;
};

thread_local Pool* own_pool = nullptr;

// A child has none of its parent's helpers, so it can neither use nor join them.
[[maybe_unused]] const int pool_fork_handler = pthread_atfork(nullptr, nullptr, [] { own_pool = nullptr; });

Pool& pool_of_this_thread() {
  // The pointer outlives this owner, so a destructor that runs after it can still run a loop.
  thread_local struct Owner {
    ~Owner() { delete std::exchange(own_pool, nullptr); }
  } owner;
  if (own_pool == nullptr) own_pool = new Pool;
  return *own_pool;
}

}  // namespace

void share_work(int workers, SharedWork work) {
  if (workers <= 1 || in_parallel_loop()) return work(0);
  pool_of_this_thread().run(workers, work);
}

void dismiss_helpers() { delete std::exchange(own_pool, nullptr); }

bool in_parallel_loop() { return doing_shared_work || omp_in_parallel() != 0; }

}  // namespace stillfilm
