// A case's linear system as dense matrices over every mode and actuator, with none of the structure that the
// design relies on.
#pragma once

#include "case/build.hpp"
#include "case/layout.hpp"
#include "control/design/gain.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {

struct DenseFilm {
  DenseFilm(const Case& c, Model which) {
    const FourierGrid grid = grid_of(c);
    for (int n = -grid.max_n(); n <= grid.max_n(); ++n) {
      for (int m = -grid.max_m(); m <= grid.max_m(); ++m) modes.push_back({n, m});
    }
    const auto model = kind_of(which).linear(c.film, c.grid.ny);
    const std::vector<Point> positions = actuator_positions(c);
    const JetShape shape(grid, {.size = c.actuators.width});
    states = model->states();
    const int count = static_cast<int>(modes.size());
    a.setZero(count * states, count * states);
    q = a;
    wall.resize(count, static_cast<int>(positions.size()));
    b.resize(a.rows(), wall.cols());
    for (int j = 0; j < count; ++j) {
      const double k = grid.k(modes[j].n);
      const double l = grid.l(modes[j].m);
      systems.push_back(model->mode(k, l));
      a.block(j * states, j * states, states, states) = systems[j].a;
      for (int s = 0; s < (model->layout().has("q") ? 2 : 1); ++s)
        q(j * states + s, j * states + s) = c.control.weight * grid.area();
      for (int i = 0; i < wall.cols(); ++i) {
        wall(j, i) = std::polar(shape(modes[j]), -k * positions[i].x - l * positions[i].z);
        b.block(j * states, i, states, 1) = wall(j, i) * systems[j].b;
      }
    }
    effort_weight = 1 - c.control.weight;
  }

  /// The K of a = K x, from the stable eigenvectors of the Hamiltonian.
  ComplexMatrix optimal_gain() const {
    const Eigen::Index n = a.rows();
    ComplexMatrix hamiltonian(2 * n, 2 * n);
    hamiltonian << a, -b * b.adjoint() / effort_weight, -q, -a.adjoint();
    const ComplexMatrix stable = eigensystem(hamiltonian).vectors.rightCols(n);
    return -b.adjoint() * stable.bottomRows(n) * inverse(stable.topRows(n)) / effort_weight;
  }

  ComplexMatrix matrix_of(const Gain& gain) const {
    ComplexMatrix k(b.cols(), a.rows());
    for (int i = 0; i < k.rows(); ++i) {
      for (int j = 0; j < k.cols(); ++j) k(i, j) = gain.weight(i, j % states, modes[j / states]);
    }
    return k;
  }

  std::vector<Mode> modes;
  std::vector<ModeSystem> systems;
  int states;
  ComplexMatrix a, b, q;
  ComplexMatrix wall;  ///< f(mode) for a unit amplitude of each actuator.
  double effort_weight;
};

}  // namespace stillfilm
