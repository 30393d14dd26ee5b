// All parallel work is OpenMP's. BLAS and FFTW run on the thread that calls them, so nothing oversubscribes.
#pragma once

#include <functional>

namespace stillfilm {

/// Sets the threads of parallel work that the calling thread starts. 0 keeps OpenMP's default.
void set_threads(int count);
int thread_count();

/// Calls body(0), …, body(count − 1), handing them to threads as they come free, and rethrows the first
/// exception.
void parallel_for(int count, const std::function<void(int)>& body);

}  // namespace stillfilm
