// Gain designs on one thread, beside the paper's method: the stable eigenvectors of the whole dense
// Hamiltonian, by LAPACK's zgeev. That one takes about a minute; leave it out with --benchmark_filter=-dense.
#include <benchmark/benchmark.h>

#include "../tests/control/dense_film.hpp"
#include "case/build.hpp"
#include "control/design/lqr_design.hpp"
#include "core/serial_blas.hpp"
#include "core/threads.hpp"
#include "stillfilm/case_file.hpp"

namespace {

using namespace stillfilm;

const char* const small_lattice = "grid = {nx = 24, nz = 24}\nactuators.grid = [4, 4]";

void gain(benchmark::State& state, const char* text) {
  const SerialBlas serial_blas;
  set_threads(1);
  const Case c = parse_case(text);
  while (state.KeepRunning()) state.counters["residual"] = request_of(c).lqr_gain({}).riccati_residual;
}

void dense_hamiltonian(benchmark::State& state, const char* text) {
  const SerialBlas serial_blas;
  set_threads(1);
  const Case c = parse_case(text);
  const DenseFilm film(c, c.control.model);
  ComplexMatrix dense;
  while (state.KeepRunning()) dense = film.optimal_gain();
  state.counters["difference"] =
      (film.matrix_of(request_of(c).lqr_gain({}).gain) - dense).norm() / dense.norm();
}

BENCHMARK_CAPTURE(gain, grid_24x24_lattice_4x4, small_lattice)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(dense_hamiltonian, grid_24x24_lattice_4x4, small_lattice)
    ->Unit(benchmark::kMillisecond)
    ->Iterations(1);
BENCHMARK_CAPTURE(gain, grid_64x64_lattice_8x8, "")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(gain, grid_64x64_lattice_8x8_navier_stokes, "control.model = 'navier-stokes'")
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(gain, grid_64x128_lattice_8x16,
                  "film.reynolds = 15\ndomain.width = 64\ngrid.nz = 128\nactuators.grid = [8, 16]")
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(gain, grid_256x256_lattice_32x32,
                  "domain = {length = 128, width = 128}\ngrid = {nx = 256, nz = 256}\n"
                  "actuators = {grid = [32, 32], width = 0.025}")
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(gain, grid_64x64_random_64, "actuators.pattern = 'random'")->Unit(benchmark::kMillisecond);

}  // namespace

BENCHMARK_MAIN();
