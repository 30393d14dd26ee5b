// One Navier–Stokes residual of the default case on one thread, the transforms within it, and their floor:
// the same one-dimensional transforms by FFTW alone, with timed plans and all data in the cache.
#include <benchmark/benchmark.h>
#include <fftw3.h>

#include "case/build.hpp"
#include "physics/initial_film.hpp"
#include "physics/kernel/equations.hpp"

namespace {

using namespace stillfilm;

Equations equations_of(const Case& c) {
  return {plant_of(c).kernel(), Rows::equations(plant_of(c).layout()), grid_of(c), 1};
}

void whole_residual(benchmark::State& state) {
  const Case c;
  const FourierGrid grid = grid_of(c);
  Equations equations = equations_of(c);
  const FilmSpectra film = setup_of(c).film.value();
  ModeArray y(grid, 2 + 2 * c.grid.ny);
  ModeArray y_t = y;
  ModeArray residual = y;
  y.set(0, film.h);
  const Instant step{y, y_t};
  const Team alone(1);
  while (state.KeepRunning()) {
    for (int i = 0; i < column_count(grid); ++i) equations.send_column(i, 0, step.column(i));
    equations.evaluate_rows(alone);
    for (int i = 0; i < column_count(grid); ++i) equations.finish_column(i, 0, residual.column(0));
  }
}

void its_transforms(benchmark::State& state) {
  const Case c;
  const FourierGrid grid = grid_of(c);
  const Packing packing = equations_of(c).packing();
  BatchTransform transform(grid, packing.values.lines, packing.terms.lines, 1);
  const Team alone(1);
  const auto nothing = [](const auto& /*what*/, const auto& /*where*/) {};
  while (state.KeepRunning()) {
    for (int i = 0; i < column_count(grid); ++i) transform.send_column(i, 0, nothing);
    transform.through_rows(alone, nothing);
    for (int i = 0; i < column_count(grid); ++i) transform.receive_column(i, 0, nothing);
  }
}

void fftw_alone(benchmark::State& state) {
  const Case c;
  const FourierGrid grid = grid_of(c);
  const Packing packing = equations_of(c).packing();
  // The grid is square, so one plan serves both directions.
  const int size = grid.nx();
  const int batch = 16;
  const int transforms =
      (grid.max_n() + 1) * (packing.values.lines.spectra() + packing.terms.lines.spectra()) +
      grid.nz() * (packing.values.lines.count() + packing.terms.lines.count());
  AlignedVector<Complex> in(batch * size);
  AlignedVector<Complex> out(in.size());
  fftw_plan plan = fftw_plan_many_dft(1, &size, batch, reinterpret_cast<fftw_complex*>(in.data()), nullptr, 1,
                                      size, reinterpret_cast<fftw_complex*>(out.data()), nullptr, 1, size,
                                      FFTW_FORWARD, FFTW_PATIENT);
  while (state.KeepRunning()) {
    for (int done = 0; done < transforms; done += batch) fftw_execute(plan);
  }
  fftw_destroy_plan(plan);
}

BENCHMARK(whole_residual)->Unit(benchmark::kMillisecond);
BENCHMARK(its_transforms)->Unit(benchmark::kMillisecond);
BENCHMARK(fftw_alone)->Unit(benchmark::kMillisecond);

}  // namespace

BENCHMARK_MAIN();
