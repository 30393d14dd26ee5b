#include "solvers/eigenbasis.hpp"

#include "core/threads.hpp"

namespace stillfilm {
namespace {

// Eigenvectors that are nearly parallel would lose digits. Those of a neighbouring matrix are not, and serve
// as well, for the difference becomes part of the remainder.
ModalBlock well_conditioned(ComplexMatrix a, Mode mode) {
  ModalBlock block = diagonalise_mode(a, mode);
  for (int digits = 4; digits > 0 && block.inverse.norm() > 1e6; --digits) {
    for (int i = 0; i < a.rows(); ++i) a(i, i) -= std::pow(10.0, -digits) * i * std::abs(a(i, i)) / a.rows();
    block = diagonalise(a);
  }
  return block;
}

int active_states(const LinearModel& model, const FourierGrid& grid) {
  int states = model.states();
  while (grid.nz() == 1 && model.parity(states - 1) < 0) --states;
  return states;
}

}  // namespace

Eigenbasis::Eigenbasis(const LinearModel& model, const FourierGrid& grid, bool invertible)
    : grid_(grid),
      states_(active_states(model, grid)),
      waves_(coefficients<Wave>()),
      vectors_(coefficients(states_)),
      projectors_(coefficients<ShortComplexPack>(states_)),
      inverses_(coefficients(invertible ? states_ : 0)),
      heights_(coefficients()) {
  for (int i = 0; i < states_; ++i) parities_.push_back(model.parity(i));
  for (int i = 0; i < model.layout().input_count(); ++i)
    inputs_.push_back({coefficients<Coupling>(), coefficients()});
  parallel_for(column_count(grid) * pairs(), [&](int task) {
    const int first = first_n(grid, task / pairs());
    for (int n = first; n < first + lanes && n <= grid.max_n(); ++n) add_mode(model, {n, task % pairs()});
  });
  for (const Mode mode : grid.modes()) {
    if (mode.m > widest_growth_ &&
        waves_[column_of(grid, mode.n)][mode.m * states_].pole.re[mode.n % lanes] > 0)
      widest_growth_ = mode.m;
  }
  widest_growth_ = static_cast<int>(grid.crew().max(widest_growth_));
  for (Drive& drive : inputs_) {
    drive.moved.resize(states_);
    for (int column = 0; column < column_count(grid); ++column) {
      for (int i = 0; i < states_ * pairs(); ++i) {
        if (sum(squared(drive.impulses[column][i])) > 0) drive.moved[i / pairs()] = true;
      }
    }
  }
}

void Eigenbasis::add_drive(Drive& drive, Mode mode, const ModeSystem& system,
                           const ComplexMatrix& inverted) const {
  const int column = column_of(grid_, mode.n), lane = mode.n % lanes;
  const ComplexVector input = inverted * system.b, jump = inverted * system.impulse;
  for (int i = 0; i < states_; ++i) {
    drive.impulses[column][i * pairs() + mode.m].set(lane, system.impulse[i]);
    Coupling& coupling = drive.couplings[column][mode.m * states_ + i];
    coupling.input.set(lane, input[i]);
    coupling.jump.set(lane, jump[i]);
  }
}

void Eigenbasis::add_mode(const LinearModel& model, Mode mode) {
  const auto [n, m] = mode;
  const ModePencil pencil = model.pencil(grid_.k(n), grid_.l(m)).leading(states_);
  const ModeSystem system = system_of(pencil);
  const Vector scales =
      Vector::NullaryExpr(states_, [&](Eigen::Index i) { return model.layout().of_state[i].scale; });
  const auto scale = scales.asDiagonal();
  auto [poles, vectors, inverted] = well_conditioned(scale * system.a * scale.inverse(), mode);
  vectors = scale.inverse() * vectors;
  inverted = inverted * scale;
  if (mode == Mode{0, 0}) {
    // The mean thickness is conserved exactly, and the mean flow is real.
    poles = poles.real();
    poles[0] = 0;
    vectors = vectors.real();
    vectors.row(0).tail(states_ - 1).setZero();
    inverted = inverse(vectors);
  }
  const ComplexMatrix projector = solve(pencil.mass.transpose(), inverted.transpose()).transpose();
  for (int i = 0; i < std::ssize(inputs_); ++i)
    add_drive(inputs_[i], mode, i == 0 ? system : system_of(pencil, i), inverted);

  for (int i = 0, at = m * states_; i < states_; ++i, ++at) {
    Wave& wave = waves_[column_of(grid_, n)][at];
    wave.pole.set(n % lanes, poles[i]);
    wave.height[n % lanes] = std::norm(vectors(0, i));
    heights_[column_of(grid_, n)][at].set(n % lanes, vectors(0, i));
  }
  set_matrix(vectors_, mode, vectors);
  set_matrix(projectors_, mode, projector);
  if (inverses_.length() > 0) set_matrix(inverses_, mode, inverted);
}

Eigenbasis::OfMode Eigenbasis::of_mode(Mode mode) const {
  const int column = column_of(grid_, mode.n), lane = mode.n % lanes;
  const auto read = [&](const auto& all) -> ComplexMatrix {
    const auto* entries = matrix(all, column, mode.m);
    return ComplexMatrix::NullaryExpr(
        states_, states_, [&](Eigen::Index i, Eigen::Index j) { return entries[i * states_ + j][lane]; });
  };
  const Wave* own = waves(column) + mode.m * states_;
  return {ComplexVector::NullaryExpr(states_, [&](Eigen::Index i) { return own[i].pole[lane]; }),
          read(vectors_), read(projectors_)};
}

Columns Eigenbasis::coordinates_of(const ModeArray& film) const {
  Columns xi = coordinates();
  const int inputs = static_cast<int>(inputs_.size());
  parallel_for(column_count(grid_), [&](int column) {
    const Folding folding(grid_, column);
    ComplexMatrix y(states_, sides());
    for (int i = 0; i < pairs() * lanes; ++i) {
      const int m = i / lanes, lane = i % lanes;
      const auto read = [&](int component, int side) {
        return folding.read(film.column(column)[component], m, side)[lane];
      };
      for (int j = 0; j < states_; ++j) {
        for (int side = 0; side < sides(); ++side)
          y(j, side) = (side == 0 ? 1.0 : parities_[j]) * read(j, side);
      }
      if (!y.isZero(0)) y = solve(of_mode({first_n(grid_, column) + lane, m}).vectors, y);
      for (int side = 0; side < sides(); ++side) {
        for (int j = 0; j < states_; ++j) {
          for (int input = 0; input < inputs; ++input) {
            y(j, side) -= couplings(input, column)[m * states_ + j].jump[lane] *
                          read(film.components() - inputs + input, side);
          }
          xi[column][(m * sides() + side) * states_ + j].set(lane, y(j, side));
        }
      }
    }
  });
  return xi;
}

}  // namespace stillfilm
