#include "analysis/closed_loop/closed_loop.hpp"

#include <algorithm>
#include <span>

#include "core/threads.hpp"
#include "physics/forcing/jets.hpp"

namespace stillfilm {
namespace {

ModalLoop class_loop(const ModalFilm& film, const StaticLaw& law, const ActuatorShape& shape,
                     std::span<const Mode> modes) {
  const FourierGrid& grid = film.grid();
  const Lattice& lattice = law.gain.lattice();
  const int channels = lattice.cell_size();
  const int index = lattice.class_of(modes.front());
  ModalLoop loop(channels);
  if (lattice.conjugate_class(index) == index) loop.set_real();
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
  return loop;
}

}  // namespace

std::vector<LoopEigenvalue> closed_loop_eigenvalues(const ModalFilm& film, const StaticLaw& law,
                                                    double actuator_width, const EigenvalueSearch& search,
                                                    const Monitor& monitor) {
  const ActuatorShape shape(film.grid(), actuator_width);
  const std::vector<std::vector<Mode>> classes = law.gain.lattice().distinct_classes(film.grid());
  const int count = static_cast<int>(classes.size());
  EigenvalueSearch each = search;
  each.count = (search.count + count - 1) / count;

  std::vector<std::vector<LoopEigenvalue>> found(count);
  const auto solve_class = [&](int i, const Monitor& polled) {
    found[i] = rightmost_eigenvalues(class_loop(film, law, shape, classes[i]), each, polled);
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
  keep_least_damped(result, search.count);
  return result;
}

}  // namespace stillfilm
