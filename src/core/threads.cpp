#include "core/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <system_error>
#include <thread>

#include <sched.h>
#include <unistd.h>
#include <array>
#include <string>
#include <vector>
#include "core/control_group.hpp"
#include "core/cores.hpp"
#include "core/crew.hpp"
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

int thread_count() {
  if (in_parallel_loop()) return 1;
  return std::min(chosen_threads > 0 ? chosen_threads : default_threads(), omp_get_thread_limit());
}

void share_cores(const Crew& crew) {
  if (!crew.shared()) return;
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  cpu_set_t cores{};
  sched_getaffinity(0, sizeof cores, &cores);
  const std::string place = host.data() + std::string(reinterpret_cast<const char*>(&cores), sizeof cores);
  std::vector<double> places(crew.size());
  const double own = places[crew.rank()] = static_cast<double>(std::hash<std::string>()(place) >> 12U);
  crew.gather(places, {crew.rank(), 1});
  if (chosen_threads > 0 || std::getenv("OMP_NUM_THREADS") != nullptr) return;
  set_threads(std::max(1, thread_count() / static_cast<int>(std::ranges::count(places, own))));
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
