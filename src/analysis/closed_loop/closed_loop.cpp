#include "analysis/closed_loop/closed_loop.hpp"

#include <algorithm>
#include <span>

#include "core/parallel.hpp"
#include "physics/forcing/jets.hpp"
#include "spectral/cell_pattern.hpp"

namespace stillfilm {
namespace {

ModalLoop class_loop(const ModalFilm& film, const FieldLaw& law, const JetShape& shape,
                     const Lattice& lattice, const PumpSettings& pumps, std::span<const Mode> modes) {
  const FourierGrid& grid = film.grid();

  const int channels = lattice.cell_size();
  const int index = lattice.class_of(modes.front());
  ModalLoop loop(channels);
  if (lattice.conjugate_class(index) == index) loop.set_real();
  ComplexVector shares(channels);
  for (int c = 0; c < channels; ++c) shares[c] = pumps.share(lattice.point(c));
  for (const Mode mode : modes) {
    const auto [system, block] = film(mode);
    ComplexMatrix rows(channels, system.b.size());
    for (int cell_point = 0; cell_point < channels; ++cell_point) {
      rows.row(cell_point) = shares[cell_point] * law.row(lattice.point(cell_point), mode, system);
    }
    loop.add(mode, block, system.b * (lattice.order() * shape(mode)),
             cell_pattern(grid, lattice, mode).transpose(), rows, ComplexRow::Unit(system.b.size(), 0));
  }
  if (pumps.lag == 0) return loop;
  const ComplexMatrix identity = ComplexMatrix::Identity(channels, channels);
  const ComplexMatrix inner = shares.asDiagonal() * flows_in_class(law, lattice, modes.front());
  loop.follow_by(diagonalise((inner - identity) / pumps.lag), identity / pumps.lag);
  return loop;
}

}  // namespace

Lattice shared_lattice(const FieldLaw& law, const Rig& rig) {
  if (rig.pumps.dead.empty() && rig.jets == law.gain.lattice().positions()) return law.gain.lattice();
  Lattice lattice(law.gain.grid(), rig.jets);
  lattice.adopt(1, 1, 0);
  return lattice;
}

ComplexMatrix flows_in_class(const FieldLaw& law, const Lattice& lattice, Mode mode) {
  ComplexMatrix result = ComplexMatrix::Zero(lattice.cell_size(), lattice.cell_size());
  for (int j = 0; j < law.on_flows.cols(); ++j) {
    const Complex turn =
        std::polar(1.0, law.gain.grid().phase(mode, lattice.translation(lattice.translation_of(j))));
    for (int c = 0; c < result.rows(); ++c)
      result(c, lattice.cell_point_of(j)) += turn * law.on_flows(lattice.point(c), j);
  }
  return result;
}

std::vector<LoopEigenvalue> closed_loop_eigenvalues(const ModalFilm& film, const FieldLaw& law,
                                                    const Rig& rig, const EigenvalueSearch& search,
                                                    const Monitor& monitor) {
  const JetShape shape(film.grid(), rig.jet_size);
  const Lattice lattice = shared_lattice(law, rig);
  const std::vector<std::vector<Mode>> classes = lattice.distinct_classes(film.grid());
  const int count = static_cast<int>(classes.size());
  EigenvalueSearch each = search;
  each.count = (search.count + count - 1) / count;

  std::vector<std::vector<LoopEigenvalue>> found(count);
  parallel_for(count, monitor, [&](int i, const Monitor& polled) {
    found[i] =
        rightmost_eigenvalues(class_loop(film, law, shape, lattice, rig.pumps, classes[i]), each, polled);
  });

  std::vector<LoopEigenvalue> result;
  for (const auto& eigenvalues : found) result.insert(result.end(), eigenvalues.begin(), eigenvalues.end());
  for (auto& [value, mode] : result) value = {value.real(), -std::abs(value.imag())};
  keep_least_damped(result, search.count);
  return result;
}

}  // namespace stillfilm
