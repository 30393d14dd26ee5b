#include "control/analysis/closed_loop.hpp"

#include <algorithm>

#include "control/actuators.hpp"
#include "numerics/threads.hpp"

namespace stillfilm {

std::vector<LoopEigenvalue> eigenvalues_by_class(const Lattice& lattice, const FourierGrid& grid,
                                                 int channels, const ClassAssembly& assemble,
                                                 EigenvalueSearch search, const Monitor& monitor) {
  const std::vector<std::vector<Mode>> classes = lattice.classes(grid);
  std::vector<int> solved;
  for (int index = 0; index < classes.size(); ++index) {
    if (!classes[index].empty() && index <= lattice.conjugate_class(index)) solved.push_back(index);
  }
  const int count = static_cast<int>(solved.size());
  const int wanted = search.count;
  search.count = (wanted + count - 1) / count;

  std::vector<std::vector<LoopEigenvalue>> found(count);
  const auto solve_class = [&](int i, const Monitor& polled) {
    ModalLoop loop(channels);
    if (lattice.conjugate_class(solved[i]) == solved[i]) loop.set_real();
    assemble(classes[solved[i]], loop);
    found[i] = rightmost_eigenvalues(loop, search, polled);
  };
  // A lone class keeps the threads for itself.
  if (count == 1) solve_class(0, monitor);
  for (int first = 0, batch = 16 * thread_count(); count > 1 && first < count; first += batch) {
    monitor.throw_if_stopped();
    parallel_for(std::min(batch, count - first), [&](int i) { solve_class(first + i, {}); });
  }

  std::vector<LoopEigenvalue> result;
  for (const auto& eigenvalues : found) result.insert(result.end(), eigenvalues.begin(), eigenvalues.end());
  for (auto& [value, mode] : result) value = {value.real(), -std::abs(value.imag())};
  keep_least_damped(result, wanted);
  return result;
}

std::vector<LoopEigenvalue> closed_loop_eigenvalues(const ModalFilm& film, const StaticLaw& law,
                                                    double actuator_width, const EigenvalueSearch& search,
                                                    const Monitor& monitor) {
  const FourierGrid& grid = film.grid();
  const Lattice& lattice = law.gain.lattice();
  const ActuatorShape shape(grid, actuator_width);
  const int channels = lattice.cell_size();
  const auto assemble = [&](std::span<const Mode> modes, ModalLoop& loop) {
    ComplexVector pattern(channels);
    for (const Mode mode : modes) {
      const auto [system, block] = film(mode);
      ComplexMatrix rows(channels, system.b.size());
      for (int cell_point = 0; cell_point < channels; ++cell_point) {
        const int actuator = lattice.point(cell_point);
        const Point at = lattice.positions()[actuator];
        pattern[cell_point] = std::polar(1.0, -(grid.k(mode.n) * at.x + grid.l(mode.m) * at.z));
        rows.row(cell_point) = law.row(actuator, mode, system);
      }
      loop.add(mode, block, system.b * (lattice.order() * shape(mode)), pattern, rows,
               ComplexRow::Unit(system.b.size(), 0));
    }
  };
  return eigenvalues_by_class(lattice, grid, channels, assemble, search, monitor);
}

}  // namespace stillfilm
