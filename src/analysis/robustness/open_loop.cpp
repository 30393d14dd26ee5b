#include "analysis/robustness/open_loop.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/cell_pattern.hpp"

namespace stillfilm {

OpenLoop::OpenLoop(const ModalFilm& film, const FieldLaw& law, const Rig& rig, double least_gain)
    : grid(film.grid()),
      lattice(shared_lattice(law, rig)),
      lag(rig.actuators.latency()),
      actuators(rig.actuators),
      classes(lattice.order()) {
  const int cell = lattice.cell_size();
  ComplexVector shares(cell);
  for (int c = 0; c < cell; ++c) shares[c] = actuators.share(lattice.point(c));
  const std::vector<JetShape> shapes = shapes_of(grid, actuators);
  std::vector<std::vector<Complex>> poles(classes.size()), residues(classes.size());
  ComplexMatrix rows(cell, film({}).system.b.size());
  double fastest = 0;
  const auto add = [&](Mode mode, int group, const ModalBlock& block, const ComplexVector& b) {
    const ComplexMatrix each =
        rows.lazyProduct(block.vectors) * (shapes[group](mode) * block.inverse * b).asDiagonal();
    const int index = lattice.class_of(mode);
    const std::size_t before = poles[index].size();
    for (int p = 0; p < each.cols(); ++p) {
      const double size = each.col(p).norm() * lattice.count() / std::sqrt(cell);
      if (size <= least_gain * std::max(0.0, -block.poles[p].real())) continue;
      poles[index].push_back(block.poles[p]);
      residues[index].insert(residues[index].end(), &each(0, p), &each(0, p) + cell);
      classes[index].sizes.push_back(size);
      speed += size;
      fastest = std::max(fastest, std::abs(block.poles[p].imag()));
    }
    if (poles[index].size() == before) return;
    classes[index].modes.push_back(mode);
    classes[index].groups.push_back(group);
    classes[index].ends.push_back(static_cast<int>(poles[index].size()));
  };
  for (int n = -grid.max_n(); n <= grid.max_n(); ++n) {
    for (int m = grid.mirrored() ? 0 : -grid.max_m(); m <= grid.max_m(); ++m) {
      const FilmMode mode = film({n, m});
      for (int c = 0; c < cell; ++c)
        rows.row(c) = 1.0 * grid.twins(m) * shares[c] * law.row(lattice.point(c), {n, m}, mode.system);
      for (int g = 0; g < actuators.count(); ++g)
        add({n, m}, g, mode.block, mode.b.col(actuators.groups[g].input));
    }
  }
  speed += fastest;
  for (int index = 0; index < lattice.order(); ++index) {
    ModeClass& of = classes[index];
    of.mode = {index % lattice.columns(), index / lattice.columns()};
    of.poles = ComplexVector::Map(poles[index].data(), std::ssize(poles[index]));
    of.residues = ComplexMatrix::Map(residues[index].data(), cell, of.poles.size());
    of.on_flows = shares.asDiagonal() * flows_in_class(law, lattice, of.mode);
    of.blown.resize(std::ssize(of.modes), cell);
    for (int j = 0; j < of.blown.rows(); ++j) {
      of.blown.row(j) = lattice.order() * cell_pattern(grid, lattice, of.modes[j]);
      for (int c = 0; c < cell; ++c)
        of.blown(j, c) *= actuators.group_of(lattice.point(c)) == of.groups[j] ? 1 : 0;
    }
    if (lag > 0) speed += (1 + of.on_flows.norm()) / lag;
  }
}

std::size_t OpenLoop::states() const {
  std::size_t count = 0;
  for (const ModeClass& of : classes) count += of.sizes.size();
  return count;
}

ComplexMatrix OpenLoop::ModeClass::answers(Complex lambda) const {
  ComplexMatrix result = ComplexMatrix::Zero(residues.rows(), std::ssize(modes));
  for (int j = 0, p = 0; j < result.cols(); ++j) {
    for (; p < ends[j]; ++p) {
      const Complex distance = lambda - poles[p], weight = std::conj(distance) / squared(distance);
      for (int c = 0; c < result.rows(); ++c) result(c, j) += weight * residues(c, p);
    }
  }
  return result;
}

std::vector<Complex> OpenLoop::ModeClass::poles_above(double least_gain) const {
  std::vector<Complex> strong;
  for (int p = 0; p < poles.size(); ++p) {
    if (sizes[p] > least_gain * std::abs(poles[p].real())) strong.push_back(poles[p]);
  }
  return strong;
}

}  // namespace stillfilm
