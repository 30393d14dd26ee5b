#include "analysis/closed_loop/closed_loop.hpp"

#include <algorithm>
#include <span>

#include "core/parallel.hpp"
#include "physics/forcing/jets.hpp"
#include "spectral/cell_pattern.hpp"

namespace stillfilm {
namespace {

ModalLoop class_loop(const ModalFilm& film, const FieldLaw& law, const JetShape& shape,
                     std::span<const Mode> modes) {
  const FourierGrid& grid = film.grid();
  const Lattice& lattice = law.gain.lattice();
  const int channels = lattice.cell_size();
  const int index = lattice.class_of(modes.front());
  ModalLoop loop(channels);
  if (lattice.conjugate_class(index) == index) loop.set_real();
  for (const Mode mode : modes) {
    const auto [system, block] = film(mode);
    ComplexMatrix rows(channels, system.b.size());
    for (int cell_point = 0; cell_point < channels; ++cell_point) {
      rows.row(cell_point) = law.row(lattice.point(cell_point), mode, system);
    }
    loop.add(mode, block, system.b * (lattice.order() * shape(mode)),
             cell_pattern(grid, lattice, mode).transpose(), rows, ComplexRow::Unit(system.b.size(), 0));
  }
  return loop;
}

}  // namespace

std::vector<LoopEigenvalue> closed_loop_eigenvalues(const ModalFilm& film, const FieldLaw& law,
                                                    const JetSize& jet_size, const EigenvalueSearch& search,
                                                    const Monitor& monitor) {
  const JetShape shape(film.grid(), jet_size);
  const std::vector<std::vector<Mode>> classes = law.gain.lattice().distinct_classes(film.grid());
  const int count = static_cast<int>(classes.size());
  EigenvalueSearch each = search;
  each.count = (search.count + count - 1) / count;

  std::vector<std::vector<LoopEigenvalue>> found(count);
  parallel_for(count, monitor, [&](int i, const Monitor& polled) {
    found[i] = rightmost_eigenvalues(class_loop(film, law, shape, classes[i]), each, polled);
  });

  std::vector<LoopEigenvalue> result;
  for (const auto& eigenvalues : found) result.insert(result.end(), eigenvalues.begin(), eigenvalues.end());
  for (auto& [value, mode] : result) value = {value.real(), -std::abs(value.imag())};
  keep_least_damped(result, search.count);
  return result;
}

}  // namespace stillfilm
