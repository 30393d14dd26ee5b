#include "core/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <system_error>
#include <thread>

#include "core/control_group.hpp"
#include "core/cores.hpp"
#include "core/pool.hpp"
#include "core/serial_blas.hpp"

namespace stillfilm {
namespace {

thread_local int chosen_threads = 0;

/// OpenMP does not say whether its count was set, but a new thread has the count that it began with.
int initial_openmp_threads() {
  static std::atomic<int> count = 0;
  try {
    if (count == 0) std::thread([] { count = omp_get_max_threads(); }).join();
  } catch (const std::system_error&) {
    count = omp_get_num_procs();
  }
  return count;
}

double cached_cpu_quota() {
  static std::atomic<double> quota = 0;
  if (quota == 0) quota = cpu_quota();
  return quota;
}

int default_threads() {
  const int count = users_openmp_threads();
  if (count == 1 || count != initial_openmp_threads()) return count;
  const char* variable = std::getenv("OMP_NUM_THREADS");
  const bool from_variable = variable != nullptr && std::strtol(variable, nullptr, 10) == count;
  return from_variable ? count : std::min(count, usable_cores(cached_cpu_quota()));
}

}  // namespace

void set_threads(int count) {
  if (count > 0) chosen_threads = count;
}

bool threads_were_chosen() { return chosen_threads > 0 || std::getenv("OMP_NUM_THREADS") != nullptr; }

int thread_count() {
  if (in_parallel_loop()) return 1;
  return std::min(chosen_threads > 0 ? chosen_threads : default_threads(), omp_get_thread_limit());
}

void parallel_for(int count, const std::function<void(int)>& body) {
  const int workers = count > 1 ? std::min(count, thread_count()) : 1;
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
  std::atomic<int> next = 0;
  const auto work = [&](int /*worker*/) {
    try {
      for (int i = next++; i < count && !failed; i = next++) body(i);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  share_work(workers, SharedWork(&work));
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stillfilm
