#include "core/threads.hpp"

#include <cblas.h>
#include <gtest/gtest.h>
#include <omp.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <latch>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "core/allocation_counter.hpp"
#include "core/fork.hpp"
#include "core/serial_blas.hpp"
#include "core/team.hpp"

namespace stillfilm {
namespace {

/// Thread counts belong to a thread, so on a new one a test neither sees nor leaves any.
void on_new_thread(const std::function<void()>& test) { std::thread(test).join(); }

/// Returns only if `count` threads run the loop at once.
void meet_on_threads(
    int count, const std::function<void(int)>& then = [](int) {}) {
  set_threads(count);
  std::latch everyone(count);
  parallel_for(count, [&](int i) {
    everyone.arrive_and_wait();
    then(i);
  });
}

bool holds_in_forked_child(const std::function<bool()>& claim) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(claim() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status == 0;
}

TEST(Threads, LoopsVisitEachIndexOnceFromSeveralCallers) {
  const auto caller = [] {
    set_threads(3);
    const Team team(4);
    for (int round = 0; round < 2000; ++round) {
      std::vector<int> visits(round % 23);
      const int count = static_cast<int>(visits.size());
      team.for_each(count, [&](int i, int /*worker*/) { ++visits[i]; });
      parallel_for(count, [&](int i) { visits[i] += 10; });
      ASSERT_EQ(visits, std::vector(count, 11));
      // Now and then the helpers fall asleep.
      if (round % 100 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  };
  const std::jthread first(caller), second(caller);
}

TEST(Threads, EachWorkerOfATeamHasItsOwnNumber) {
  std::latch everyone(3);
  std::vector<int> workers(3);
  Team(3).for_each(3, [&](int i, int worker) {
    everyone.arrive_and_wait();
    workers[i] = worker;
  });
  std::ranges::sort(workers);
  EXPECT_EQ(workers, std::vector({0, 1, 2}));
}

TEST(Threads, ALoopDoesNotWaitForAHelperThatCannotRun) {
  static std::atomic<bool> stalled = false;
  // The one signal that helpers take and that is no fault.
  const auto before = std::signal(SIGPROF, [](int) {
    for (stalled = true; stalled;) usleep(100);
  });
  on_new_thread([] {
    const pthread_t caller = pthread_self();
    pthread_t helper{};
    meet_on_threads(2, [&](int) {
      if (pthread_self() != caller) helper = pthread_self();
    });
    pthread_kill(helper, SIGPROF);
    while (!stalled) std::this_thread::yield();
    std::vector<int> workers(8, -1);
    Team(2).for_each(8, [&](int i, int worker) { workers[i] = worker; });
    stalled = false;
    EXPECT_EQ(workers, std::vector(8, 0));
  });
  std::signal(SIGPROF, before);
}

TEST(Threads, AHelpersExceptionReachesTheCaller) {
  on_new_thread([] {
    const auto caller = std::this_thread::get_id();
    const auto fail_elsewhere = [&](int) {
      if (std::this_thread::get_id() != caller) throw std::range_error("helper");
    };
    EXPECT_THROW(meet_on_threads(2, fail_elsewhere), std::range_error);
    EXPECT_EQ(thread_count(), 2);
  });
}

TEST(Threads, NestedLoopsRunSerially) {
  const auto expect_serial = [](int) {
    EXPECT_EQ(thread_count(), 1);
    Team(2).for_each(50, [](int, int worker) { EXPECT_EQ(worker, 0); });
  };
  on_new_thread([&] {
    meet_on_threads(2, expect_serial);
    parallel_for(1, [](int) { EXPECT_EQ(thread_count(), 2) << "one index is no parallel loop"; });
#pragma omp parallel num_threads(2)
    expect_serial(0);
  });
}

TEST(Threads, ATeamsLoopsDoNotAllocate) {
  if (!count_allocations([] {})) GTEST_SKIP() << "allocations cannot be counted in this build";
  on_new_thread([] {
    const Team team(3);
    std::latch everyone(3);
    EXPECT_EQ(count_allocations([&] { team.for_each(3, [&](int, int) { everyone.arrive_and_wait(); }); }), 0);
  });
}

TEST(Threads, HelpersLeaveSignalsToTheUsersThreads) {
  on_new_thread([] {
    const auto caller = std::this_thread::get_id();
    meet_on_threads(2, [&](int) {
      sigset_t blocked;
      pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
      EXPECT_EQ(sigismember(&blocked, SIGTERM) == 1, std::this_thread::get_id() != caller);
    });
  });
}

TEST(Threads, OpenMpSetsTheCountButIsNotSetByIt) {
  on_new_thread([] {
    const int users = omp_get_max_threads() + 3;
    omp_set_num_threads(users);
    const SerialBlas serial_blas;
    EXPECT_EQ(thread_count(), users);
    set_threads(2);
    set_threads(0);
    EXPECT_EQ(thread_count(), 2);
    on_new_thread([] { set_threads(7); });
    EXPECT_EQ(thread_count(), 2);
    EXPECT_EQ(users_openmp_threads(), users);
  });
}

TEST(Threads, AForkedChildStartsHelpersOfItsOwn) {
  on_new_thread([] {
    meet_on_threads(2);
    EXPECT_TRUE(holds_in_forked_child([] {
      std::atomic<int> met = 0;
      meet_on_threads(2, [&](int) { ++met; });
      return met == 2;
    }));
  });
}

std::recursive_mutex mutex_under_test;

TEST(Threads, AForkedChildCanTakeAMutexThatAnotherThreadHeld) {
  static const bool registered = hold_across_fork<mutex_under_test>();
  ASSERT_TRUE(registered);
  std::latch held(1);
  const std::jthread holder([&] {
    const std::scoped_lock lock(mutex_under_test);
    held.count_down();
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  });
  held.wait();
  EXPECT_TRUE(holds_in_forked_child([] { return mutex_under_test.try_lock(); }));
}

class SharedBlas : public testing::Test {
 protected:
  void SetUp() override {
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL) GTEST_SKIP() << "this OpenBLAS has no threads";
    openblas_set_num_threads(3);
  }
  void TearDown() override { openblas_set_num_threads(before_); }

  static int blas_threads() {
    return openblas_get_parallel() == OPENBLAS_OPENMP ? omp_get_max_threads() : openblas_get_num_threads();
  }

 private:
  int before_ = blas_threads();
};

TEST_F(SharedBlas, IsSerialUntilTheOutermostGuardEnds) {
  {
    const SerialBlas outer;
    { const SerialBlas inner; }
    EXPECT_EQ(blas_threads(), 1);
  }
  EXPECT_EQ(blas_threads(), 3);
}

TEST_F(SharedBlas, IsSerialOnEveryThreadOfALoop) {
  on_new_thread([] {
    const SerialBlas serial_blas;
    meet_on_threads(3, [](int) { EXPECT_EQ(blas_threads(), 1); });
  });
}

TEST_F(SharedBlas, GetsItsCountBackFromOverlappingThreads) {
  const auto call_often = [] {
    for (int i = 0; i < 20000; ++i) {
      const SerialBlas serial_blas;
      ASSERT_EQ(blas_threads(), 1);
    }
  };
  {
    const std::jthread first(call_often), second(call_often);
    call_often();
  }
  EXPECT_EQ(blas_threads(), 3);
}

TEST_F(SharedBlas, KeepsACountThatTheUserSetsDuringACall) {
  {
    const SerialBlas serial_blas;
    openblas_set_num_threads(2);
  }
  EXPECT_EQ(blas_threads(), 2);
}

TEST_F(SharedBlas, GetsItsCountBackInAChildForkedDuringAnotherThreadsCall) {
  std::latch held(1), forked(1);
  const std::jthread holder([&] {
    const SerialBlas serial_blas;
    held.count_down();
    forked.wait();
  });
  held.wait();
  EXPECT_TRUE(holds_in_forked_child([] {
    { const SerialBlas serial_blas; }
    return blas_threads() == 3;
  }));
  forked.count_down();
}

}  // namespace
}  // namespace stillfilm
