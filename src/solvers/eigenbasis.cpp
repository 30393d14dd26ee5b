#include "solvers/eigenbasis.hpp"

#include "core/threads.hpp"

namespace stillfilm {
namespace {

Complex& lane(Pack& pack, int m) { return reinterpret_cast<Complex*>(&pack)[m % 2]; }
Complex lane(const Pack& pack, int m) { return reinterpret_cast<const Complex*>(&pack)[m % 2]; }

/// Multiplies `Count` vectors, which lie one after another, by a square matrix.
template <int Count>
void multiply_each(const Pack* matrix, int size, const Pack* in, Pack* out) {
  for (int i = 0; i < size; ++i) {
    Pack real[Count], imaginary[Count];
#pragma GCC unroll 4
    for (int v = 0; v < Count; ++v) real[v] = imaginary[v] = Pack{};
    for (int j = 0; j < size; ++j, ++matrix) {
      __builtin_prefetch(matrix + 96);
#pragma GCC unroll 4
      for (int v = 0; v < Count; ++v) {
        real[v] += real_parts(*matrix) * in[v * size + j];
        imaginary[v] += imaginary_parts(*matrix) * in[v * size + j];
      }
    }
#pragma GCC unroll 4
    for (int v = 0; v < Count; ++v) out[v * size + i] = real[v] + times_i(imaginary[v]);
  }
}

// Eigenvectors that are nearly parallel would lose digits. Those of a neighbouring matrix are not, and serve
// as well, for the difference becomes part of the remainder.
ModalBlock well_conditioned(ComplexMatrix a) {
  ModalBlock block = diagonalise(a);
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
      waves_(first_wave(column_count(grid))),
      inputs_(model.layout().input_count(),
              {AlignedVector<Coupling>(waves_.size()), std::vector(states_, Spectrum(grid.spectrum_size()))}),
      vectors_(coefficients(states_)),
      projectors_(vectors_),
      inverses_(coefficients(invertible ? states_ : 0)),
      leading_rows_(coefficients(leading)) {
  for (int i = 0; i < states_; ++i) parities_.push_back(model.parity(i));
  parallel_for(column_count(grid), [&](int n) {
    for (int m = 0; m <= grid.max_m(); ++m) add_mode(model, {n, m});
  });
  for (const Mode mode : grid.modes()) {
    if (mode.m > widest_growth_ && lane(waves(mode.n)[mode.m / 2 * states_].pole, mode.m).real() > 0)
      widest_growth_ = mode.m;
  }
}

void Eigenbasis::add_drive(Drive& drive, Mode mode, const ModeSystem& system,
                           const ComplexMatrix& inverted) const {
  const auto [n, m] = mode;
  const ComplexVector input = inverted * system.b, jump = inverted * system.impulse;
  for (int i = 0; i < states_; ++i) {
    drive.impulses[i][grid_.index({n, -m})] =
        n == 0 ? std::conj(system.impulse[i]) : parities_[i] * system.impulse[i];
    drive.impulses[i][grid_.index(mode)] = system.impulse[i];
    Coupling& coupling = drive.couplings[first_wave(n) + m / 2 * states_ + i];
    lane(coupling.input, m) = input[i];
    lane(coupling.jump, m) = jump[i];
  }
}

void Eigenbasis::add_mode(const LinearModel& model, Mode mode) {
  const auto [n, m] = mode;
  const ModePencil pencil = model.pencil(grid_.k(n), grid_.l(m)).leading(states_);
  const ModeSystem system = system_of(pencil);
  const Vector scales =
      Vector::NullaryExpr(states_, [&](Eigen::Index i) { return model.layout().of_state[i].scale; });
  const auto scale = scales.asDiagonal();
  auto [poles, vectors, inverted] = well_conditioned(scale * system.a * scale.inverse());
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

  for (int i = 0; i < states_; ++i) {
    const int at = m / 2 * states_ + i;
    Wave& wave = waves_[first_wave(n) + at];
    lane(wave.pole, m) = poles[i];
    lane(wave.height, m) = std::norm(vectors(0, i)) * Complex(1, 1);
    for (int j = 0; j < states_; ++j) {
      if (i < leading) lane(leading_rows_[n][(i * packs() + m / 2) * states_ + j], m) = vectors(i, j);
    }
  }
  set_matrix(vectors_, mode, vectors);
  set_matrix(projectors_, mode, projector);
  if (inverses_.length() > 0) set_matrix(inverses_, mode, inverted);
}

void Eigenbasis::set_matrix(Columns& all, Mode mode, const ComplexMatrix& matrix) const {
  Pack* entry = all[mode.n] + mode.m / 2 * states_ * states_;
  for (int i = 0; i < states_; ++i) {
    for (int j = 0; j < states_; ++j) lane(*entry++, mode.m) = matrix(i, j);
  }
}

Eigenbasis::OfMode Eigenbasis::of_mode(Mode mode) const {
  const auto read = [&](const Columns& all) -> ComplexMatrix {
    const Pack* entries = matrix(all, mode.n, mode.m / 2);
    return ComplexMatrix::NullaryExpr(states_, states_, [&](Eigen::Index i, Eigen::Index j) {
      return lane(entries[i * states_ + j], mode.m);
    });
  };
  const Wave* own = waves(mode.n) + mode.m / 2 * states_;
  return {ComplexVector::NullaryExpr(states_, [&](Eigen::Index i) { return lane(own[i].pole, mode.m); }),
          read(vectors_), read(projectors_)};
}

inline void Eigenbasis::fold(const Folding& folding, int pack, const Pack* y, int stride,
                             Pack* folded) const {
  for (int side = 0; side < sides(); ++side) {
    for (int i = 0, size = states_; i < size; ++i)
      *folded++ = (side == 0 ? 1 : parities_[i]) * folding.read(as_modes(y + i * stride), pack, side);
  }
}

inline void Eigenbasis::unfold(const Folding& folding, int pack, const Pack* folded, int stride,
                               Pack* y) const {
  for (int side = 0; side < sides(); ++side) {
    for (int i = 0, size = states_; i < size; ++i)
      folding.write(as_modes(y + i * stride), pack, side, (side == 0 ? 1 : parities_[i]) * *folded++);
  }
}

inline void Eigenbasis::multiply_sides(const Pack* matrix, const Pack* in, Pack* out) const {
  if (sides() == 2) multiply_each<2>(matrix, states_, in, out);
  if (sides() == 1) multiply_each<1>(matrix, states_, in, out);
}

void Eigenbasis::expand_column(int n, const FourierGrid& onto, const Pack* state, const Pack* rate,
                               const Pack* slope, const Pack* share, Pack* scratch, Pack* y,
                               Pack* y_t) const {
  vectorised([&] {
    const Folding folding(onto, n);
    const int size = states_, both = sides() * size, stride = packs_per_column(onto);
    Pack* out = scratch + 2 * both;
    for (int pack = 0; pack < Folding::packs(onto); ++pack) {
      for (int first = 0; first < both; first += size) {
        for (int j = 0, at = pack * both + first; j < size; ++j, ++at) {
          scratch[first + j] = state[at] + share[at];
          scratch[both + first + j] = rate[at] + complex_product(slope[pack * size + j], share[at]);
        }
      }
      if (sides() == 2) multiply_each<4>(matrix(vectors_, n, pack), size, scratch, out);
      if (sides() == 1) multiply_each<2>(matrix(vectors_, n, pack), size, scratch, out);
      unfold(folding, pack, out, stride, y);
      unfold(folding, pack, out + both, stride, y_t);
    }
  });
}

void Eigenbasis::project_column(int n, const FourierGrid& from, const Pack* residual, const Pack* gain,
                                Pack* scratch, Pack* remainder, const Columns* projectors) const {
  vectorised([&] {
    const Folding folding(from, n);
    const int size = states_, stride = packs_per_column(from);
    for (int pack = 0; pack < Folding::packs(from); ++pack) {
      fold(folding, pack, residual, stride, scratch);
      multiply_sides(matrix(projectors != nullptr ? *projectors : projectors_, n, pack), scratch, remainder);
      for (int side = 0; side < sides(); ++side) {
        for (int j = 0; j < size; ++j, ++remainder)
          *remainder = -complex_product(gain[pack * size + j], *remainder);
      }
    }
  });
}

void Eigenbasis::get_states(int n, const Pack* xi, Pack* scratch, Pack* y) const {
  vectorised([&] {
    for (int pack = 0; pack < packs(); ++pack) {
      multiply_sides(matrix(vectors_, n, pack), xi + pack * sides() * states_, scratch);
      unfold({grid_, n}, pack, scratch, packs_per_column(grid_), y);
    }
  });
}

void Eigenbasis::add_states(int n, const Pack* y, Pack* scratch, Pack* xi) const {
  vectorised([&] {
    const int both = sides() * states_;
    for (int pack = 0; pack < packs(); ++pack) {
      fold({grid_, n}, pack, y, packs_per_column(grid_), scratch);
      multiply_sides(matrix(inverses_, n, pack), scratch, scratch + both);
      for (int j = 0; j < both; ++j) *xi++ += scratch[both + j];
    }
  });
}

void Eigenbasis::expand(int state, const Columns& xi, const Team& team, Spectrum& out) const {
  if (state >= states_) return std::fill(out.begin(), out.end(), 0);
  team.for_each(column_count(grid_), [&](int n, int /*worker*/) {
    vectorised([&] {
      const Folding folding(grid_, n);
      const Pack* coordinate = xi[n];
      for (int pack = 0; pack < packs(); ++pack) {
        const Pack* row = state < leading ? leading_rows_[n] + (state * packs() + pack) * states_
                                          : matrix(vectors_, n, pack) + state * states_;
        for (int side = 0; side < sides(); ++side) {
          Pack sum = {}, imaginary = {};
          for (int j = 0; j < states_; ++j, ++coordinate) {
            sum += real_parts(row[j]) * *coordinate;
            imaginary += imaginary_parts(row[j]) * *coordinate;
          }
          sum += times_i(imaginary);
          folding.write(&out[n * grid_.nz()], pack, side, (side == 0 ? 1.0 : parities_[state]) * sum);
        }
      }
    });
  });
}

void Eigenbasis::add_jump(int state, int input, const Spectrum& f, Spectrum& out) const {
  for (std::size_t i = 0; i < out.size() && state < states_; ++i)
    out[i] += inputs_[input].impulses[state][i] * f[i];
}

Columns Eigenbasis::coordinates_of(const ModeArray& film) const {
  Columns xi = coordinates();
  parallel_for(column_count(grid_), [&](int n) {
    const Folding folding(grid_, n);
    ComplexMatrix y(states_, sides());
    for (int m = 0; m <= grid_.max_m(); ++m) {
      const auto read = [&](int i, int side) { return lane(folding.read(film.modes(n, i), m / 2, side), m); };
      for (int i = 0; i < states_; ++i) {
        for (int side = 0; side < sides(); ++side)
          y(i, side) = (side == 0 ? 1.0 : parities_[i]) * read(i, side);
      }
      if (!y.isZero(0)) y = solve(of_mode({n, m}).vectors, y);
      for (int side = 0; side < sides(); ++side) {
        for (int j = 0; j < states_; ++j) {
          for (int input = 0, inputs = static_cast<int>(inputs_.size()); input < inputs; ++input) {
            y(j, side) -= lane(couplings(input, n)[m / 2 * states_ + j].jump, m) *
                          read(film.components() - inputs + input, side);
          }
          lane(xi[n][(m / 2 * sides() + side) * states_ + j], m) = y(j, side);
        }
      }
    }
  });
  return xi;
}

}  // namespace stillfilm
