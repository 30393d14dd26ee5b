#include "core/serial_blas.hpp"

#include <cblas.h>
#include <omp.h>
#include <pthread.h>

#include <mutex>
#include <utility>

extern "C" [[gnu::weak]] int blas_cpu_number;

namespace stillfilm {
namespace {

/// The thread count of an OpenBLAS with threads of its own, which is one number for the whole process.
class ProcessBlasCount {
 public:
  void hold() {
    const std::scoped_lock lock(mutex_);
    ++holders_;
    if (const int count = openblas_get_num_threads(); count != 1) {
      users_count_ = count;
      set(1);
    }
  }

  void release() {
    const std::scoped_lock lock(mutex_);
    if (--holders_ == 0) restore();
  }

  void before_fork() { mutex_.lock(); }
  void resume_in_parent() { mutex_.unlock(); }
  /// The other holders were threads that the child lacks.
  void resume_in_child(bool holding) {
    holders_ = holding ? 1 : 0;
    if (!holding) restore();
    mutex_.unlock();
  }

 private:
  // After a fork OpenBLAS's own setter starts a spinning thread for each core, even to set the count to 1.
  static void set(int count) {
    if (&blas_cpu_number == nullptr) return openblas_set_num_threads(count);
    blas_cpu_number = count;
  }

  // A count that the user has set in the meantime stays.
  void restore() {
    const int count = std::exchange(users_count_, 1);
    if (count != 1 && openblas_get_num_threads() == 1) set(count);
  }

  std::mutex mutex_;
  int holders_ = 0;
  int users_count_ = 1;
};

constinit ProcessBlasCount process_blas_count;
thread_local int serial_blas_depth = 0;
thread_local int hidden_openmp_threads = 1;

[[maybe_unused]] const int blas_fork_handlers =
    pthread_atfork([] { process_blas_count.before_fork(); }, [] { process_blas_count.resume_in_parent(); },
                   [] { process_blas_count.resume_in_child(serial_blas_depth > 0); });

// Such a build asks OpenMP for the calling thread's count at each call.
bool blas_follows_openmp() { return openblas_get_parallel() == OPENBLAS_OPENMP; }

}  // namespace

SerialBlas::SerialBlas() {
  if (serial_blas_depth++ > 0) return;
  if (!blas_follows_openmp()) {
    process_blas_count.hold();
    return;
  }
  hidden_openmp_threads = omp_get_max_threads();
  if (hidden_openmp_threads != 1) omp_set_num_threads(1);
}

SerialBlas::~SerialBlas() {
  if (--serial_blas_depth > 0) return;
  if (!blas_follows_openmp()) {
    process_blas_count.release();
    return;
  }
  if (const int count = users_openmp_threads(); count != 1) omp_set_num_threads(count);
  hidden_openmp_threads = 1;
}

int users_openmp_threads() {
  const int count = omp_get_max_threads();
  return count == 1 ? hidden_openmp_threads : count;
}

}  // namespace stillfilm
