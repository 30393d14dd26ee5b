// All parallel work goes through parallel_for or a Team. BLAS (see SerialBlas) and FFTW run on the thread
// that calls them, so nothing oversubscribes.
#pragma once

#include <functional>

namespace stillfilm {

/// Sets the threads of parallel work that the calling thread starts, and no other library's. 0 does nothing.
void set_threads(int count);

/// Whether that or OMP_NUM_THREADS has set them.
bool threads_were_chosen();

/// 1 inside a parallel loop. Otherwise the count from set_threads, or else from omp_set_num_threads or
/// OMP_NUM_THREADS, or else the cores that the affinity mask and the CPU quota allow.
int thread_count();

/// Calls body(0), …, body(count − 1), handing them to threads as they come free, and rethrows the first
/// exception.
void parallel_for(int count, const std::function<void(int)>& body);

}  // namespace stillfilm
