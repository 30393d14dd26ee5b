#include "analysis/closed_loop/closed_loop.hpp"

#include <algorithm>
#include <span>

#include "core/parallel.hpp"
#include "physics/actuators/jets.hpp"
#include "spectral/cell_pattern.hpp"

namespace stillfilm {
namespace {

ModalBlock without_first_wave(const ModalBlock& block) {
  const long others = block.poles.size() - 1;
  return {block.poles.tail(others), block.vectors.rightCols(others), block.inverse.bottomRows(others)};
}

ModalLoop class_loop(const ModalFilm& film, const FieldLaw& law, const std::vector<JetShape>& shapes,
                     const Lattice& lattice, const Rig& rig, std::span<const Mode> modes) {
  const FourierGrid& grid = film.grid();
  const ActuatorSet& actuators = rig.actuators;
  const int channels = lattice.cell_size();
  const int index = lattice.class_of(modes.front());
  ModalLoop loop(channels);
  if (lattice.conjugate_class(index) == index) loop.set_real();
  ComplexVector shares(channels);
  for (int c = 0; c < channels; ++c) shares[c] = actuators.share(lattice.point(c));
  for (const Mode mode : modes) {
    if (grid.twins(mode.m) == 0) continue;
    auto [system, block, b, d] = film(mode);
    ComplexMatrix rows(channels, b.rows());
    for (int c = 0; c < channels; ++c)
      rows.row(c) = 1.0 * grid.twins(mode.m) * shares[c] * law.row(lattice.point(c), mode, system);
    // A mean thickness that air cannot move, or slopes cannot show, stays as it is. That is no wave.
    if (mode == Mode{} && (!actuators.adds_liquid() || (rig.sensors.slope != 0 && rows.col(0).isZero(0))))
      block = without_first_wave(block);
    const ComplexRow pattern = cell_pattern(grid, lattice, mode), height = ComplexRow::Unit(b.rows(), 0);
    const auto input = [&, &b = b](int g) -> ComplexVector {
      return b.col(actuators.groups[g].input) * (lattice.order() * shapes[g](mode));
    };
    if (actuators.count() == 1) {
      loop.add(mode, block, input(0), pattern.transpose(), rows, height);
      continue;
    }
    ComplexMatrix inputs(b.rows(), channels);
    for (int c = 0; c < channels; ++c)
      inputs.col(c) = input(actuators.group_of(lattice.point(c))) * pattern[c];
    loop.add(mode, block, inputs, rows, height);
  }
  const double lag = actuators.latency();
  if (lag == 0) return loop;
  const ComplexMatrix identity = ComplexMatrix::Identity(channels, channels);
  const ComplexMatrix inner = shares.asDiagonal() * flows_in_class(law, lattice, modes.front());
  loop.follow_by(diagonalise((inner - identity) / lag), identity / lag);
  return loop;
}

}  // namespace

Lattice shared_lattice(const FieldLaw& law, const Rig& rig) {
  if (rig.actuators.dead.empty() && rig.jets == law.gain.lattice().positions()) return law.gain.lattice();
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
  const std::vector<JetShape> shapes = shapes_of(film.grid(), rig.actuators);
  const Lattice lattice = shared_lattice(law, rig);
  const std::vector<std::vector<Mode>> classes = lattice.distinct_classes(film.grid());
  const int count = static_cast<int>(classes.size());
  EigenvalueSearch each = search;
  each.count = (search.count + count - 1) / count;

  std::vector<std::vector<LoopEigenvalue>> found(count);
  parallel_for(count, monitor, [&](int i, const Monitor& polled) {
    found[i] = rightmost_eigenvalues(class_loop(film, law, shapes, lattice, rig, classes[i]), each, polled);
  });

  std::vector<LoopEigenvalue> result;
  for (const auto& eigenvalues : found) result.insert(result.end(), eigenvalues.begin(), eigenvalues.end());
  for (auto& [value, mode] : result) value = {value.real(), -std::abs(value.imag())};
  keep_least_damped(result, search.count);
  return result;
}

}  // namespace stillfilm
