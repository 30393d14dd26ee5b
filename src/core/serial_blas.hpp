#pragma once

namespace stillfilm {

/// While one exists, BLAS and LAPACK run on the thread that calls them. Threads of their own would compete
/// with ours, and make the last bits depend on their number. The user's setting returns afterwards.
///
/// Every way into the library that computes holds one on its stack, as does every thread that the library
/// starts outside a parallel loop. They may nest, and exist on several threads at once.
class [[nodiscard]] SerialBlas {
 public:
  SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas();
};

/// The user's OpenMP thread count for this thread, which a SerialBlas may be hiding from OpenBLAS.
int users_openmp_threads();

}  // namespace stillfilm
