#include <cstdlib>  // Defines __GLIBC__.

#include "cli/program.hpp"

#if defined(__GLIBC__)
// OpenBLAS starts a spinning thread for each core as it loads, before main() can tell it that we use one.
// Only .preinit_array runs earlier, and the environment cannot be changed from there, so its counts are set
// directly. They are weak: with a BLAS that lacks them, nothing happens.
extern "C" [[gnu::weak]] int blas_num_threads;
extern "C" [[gnu::weak]] int blas_cpu_number;

namespace {

[[gnu::no_sanitize_address]] void keep_blas_on_one_thread() {
  if (&blas_num_threads == nullptr || &blas_cpu_number == nullptr) return;
  blas_num_threads = 1;
  blas_cpu_number = 1;
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)() = keep_blas_on_one_thread;

}  // namespace
#endif

int main(int argc, char** argv) { return stillfilm::run_program(argc, argv); }
