#include "linalg/riccati/radi.hpp"

#include <algorithm>

#include "core/simd.hpp"
#include "core/threads.hpp"

namespace stillfilm {
namespace {

/// A complex matrix as the real one with twice the rows.
Eigen::Map<Matrix> as_real(ComplexMatrix& x, Eigen::Index rows, Eigen::Index columns) {
  return {reinterpret_cast<double*>(x.data()), 2 * rows, columns};
}
Eigen::Map<Matrix> as_real(ComplexMatrix& x) { return as_real(x, x.rows(), x.cols()); }

/// T H + H* T = N, for H = [−Re s, −Im s; Im s, −Re s] in blocks.
Matrix shift_lyapunov_solution(const Matrix& n, Complex shift) {
  const Eigen::Index p = n.rows() / 2;
  const double damping = -0.25 / shift.real();
  const Complex turn = -0.25 / shift;
  Matrix t(2 * p, 2 * p);
  for (int j = 0; j < p; ++j) {
    for (int i = 0; i < p; ++i) {
      const double mean = damping * (n(i, j) + n(p + i, p + j));
      const double skew = damping * (n(i, p + j) - n(p + i, j));
      const Complex rest = turn * Complex(n(i, j) - n(p + i, p + j), n(i, p + j) + n(p + i, j));
      t(i, j) = mean + rest.real();
      t(p + i, p + j) = mean - rest.real();
      t(i, p + j) = rest.imag() + skew;
      t(p + i, j) = rest.imag() - skew;
    }
  }
  return t;
}

/// product_j = factor_j* x_j for n complex numbers, spelt out so that it vectorises.
inline void scale_by_conjugates(const Complex* factors, const Complex* x, Complex* products, long n) {
  const auto* f = reinterpret_cast<const double*>(factors);
  const auto* in = reinterpret_cast<const double*>(x);
  auto* out = reinterpret_cast<double*>(products);
#pragma omp simd
  for (long j = 0; j < n; ++j) {
    out[2 * j] = f[2 * j] * in[2 * j] + f[2 * j + 1] * in[2 * j + 1];
    out[2 * j + 1] = f[2 * j] * in[2 * j + 1] - f[2 * j + 1] * in[2 * j];
  }
}

/// re + i im ← (even + i odd) (re + r + i im), where i is that of the shift, and each part is itself complex.
inline void apply_resolvent(const Complex* even, const Complex* odd, const Complex* r, Complex* re,
                            Complex* im, long n) {
  const auto* e = reinterpret_cast<const double*>(even);
  const auto* o = reinterpret_cast<const double*>(odd);
  const auto* source = reinterpret_cast<const double*>(r);
  auto* u = reinterpret_cast<double*>(re);
  auto* v = reinterpret_cast<double*>(im);
#pragma omp simd
  for (long j = 0; j < n; ++j) {
    const long x = 2 * j;
    const long y = x + 1;
    const double u_x = u[x] + source[x];
    const double u_y = u[y] + source[y];
    const double v_x = v[x];
    const double v_y = v[y];
    u[x] = (e[x] * u_x - e[y] * u_y) - (o[x] * v_x - o[y] * v_y);
    u[y] = (e[x] * u_y + e[y] * u_x) - (o[x] * v_y + o[y] * v_x);
    v[x] = (o[x] * u_x - o[y] * u_y) + (e[x] * v_x - e[y] * v_y);
    v[y] = (o[x] * u_y + o[y] * u_x) + (e[x] * v_y + e[y] * v_x);
  }
}

}  // namespace

RadiIteration::RadiIteration(const LowRankStart& start)
    : m_(static_cast<int>(start.b.cols())),
      p_(static_cast<int>(start.r.cols())),
      signs_(start.signs),
      weights_(start.weights),
      slow_p_(start.slow_p),
      slow_tile_(make_tile(start, start.slow_states)) {
  const long n = start.poles.size();
  constexpr int most_rows = 128;
  const int count = static_cast<int>((n + most_rows - 1) / most_rows);
  for (int t = 0; t < count; ++t) {
    std::vector<int> rows;
    for (long j = t * n / count; j < (t + 1) * n / count; ++j) rows.push_back(static_cast<int>(j));
    tiles_.push_back(make_tile(start, rows));
  }
  lanes_.resize(std::clamp(count / 2, 1, thread_count()));
  for (Lane& lane : lanes_) {
    lane.tall.resize(std::max<Eigen::Index>(most_rows, slow_tile_.poles.size()), 2 * std::max(p_, m_ + 2));
  }
}

void RadiIteration::step(Complex shift) {
  // Woodbury: V = (A* + s)⁻¹ (R + K F) with F = B* V.
  const ComplexMatrix open = open_loop_products(shift);
  const ComplexMatrix f =
      solve(ComplexMatrix::Identity(m_, m_) - open.block(0, p_, m_, m_), open.topLeftCorner(m_, p_));
  ComplexMatrix products(m_ + 2, p_);  // [B, w, A w]* V
  products << f, open.bottomLeftCorner(2, p_) + open.bottomRightCorner(2, m_) * f;
  Matrix fixed_z(m_ + 2, 2 * p_);
  fixed_z << products.real(), products.imag();
  const Matrix b_z = fixed_z.topRows(m_);

  Matrix source = b_z.transpose() * b_z;
  source.diagonal().head(p_) += signs_;
  const Eigen::Index slow = slow_p_.rows();
  const Matrix slow_z = basis(slow_tile_, b_z, lanes_[0]);
  Matrix right = Matrix::Zero(2 * p_, p_ + m_ + 2 + slow);
  right.diagonal().head(p_) = signs_;
  right.middleCols(p_, m_ + 2) = fixed_z.transpose();
  right.rightCols(slow) = slow_z.transpose();
  const Matrix change = solve_real(shift_lyapunov_solution(source, shift), std::move(right));

  slow_p_.noalias() += slow_z * change.rightCols(slow);
  as_real(slow_tile_.moving).noalias() += slow_z * change.leftCols(p_ + m_ + 2);
  for_each_tile([&](Tile& tile, Lane& lane) {
    as_real(tile.moving).noalias() += basis(tile, b_z, lane) * change.leftCols(p_ + m_ + 2);
    measure(tile);
  });
}

Vector RadiIteration::residuals() const {
  Vector all(weights_.size());
  Eigen::Index at = 0;
  for (const Tile& tile : tiles_) {
    all.segment(at, tile.poles.size()) = tile.residuals;
    at += tile.poles.size();
  }
  return all.cwiseProduct(weights_);
}

ComplexMatrix RadiIteration::products() const {
  ComplexMatrix all(weights_.size(), m_ + 2);
  Eigen::Index at = 0;
  for (const Tile& tile : tiles_) {
    all.middleRows(at, tile.poles.size()) = tile.moving.rightCols(m_ + 2);
    at += tile.poles.size();
  }
  return all;
}

void RadiIteration::Tile::set_shift(Complex shift) {
  for (int j = 0; j < poles.size(); ++j) {
    const Complex up = 1.0 / (std::conj(poles[j]) + shift);
    const Complex down = 1.0 / std::conj(poles[j] + shift);
    even[j] = 0.5 * (up + down);
    // i (down − up) / 2, without the cancellation that a pole far from the shift would bring.
    odd[j] = -shift.imag() * up * down;
  }
}

RadiIteration::Tile RadiIteration::make_tile(const LowRankStart& start, const std::vector<int>& rows) const {
  const auto n = static_cast<Eigen::Index>(rows.size());
  Tile tile{ComplexVector(n), ComplexMatrix(n, m_ + 2), ComplexMatrix(n, p_ + m_ + 2),
            ComplexVector(n), ComplexVector(n),         Vector(n)};
  for (int i = 0; i < n; ++i) {
    tile.poles[i] = start.poles[rows[i]];
    tile.fixed.row(i) << start.b.row(rows[i]), start.probes.row(rows[i]);
    tile.moving.row(i) << start.r.row(rows[i]), start.k.row(rows[i]), start.p_probes.row(rows[i]);
  }
  measure(tile);
  return tile;
}

void RadiIteration::measure(Tile& tile) const {
  const long n = tile.poles.size();
  double* sums = tile.residuals.setZero().data();
  vectorised([&] {
    for (int c = 0; c < p_; ++c) {
      const double* r = as_real(tile.moving).data() + 2 * c * n;
#pragma omp simd
      for (long j = 0; j < n; ++j) sums[j] += r[2 * j] * r[2 * j] + r[2 * j + 1] * r[2 * j + 1];
    }
  });
}

void RadiIteration::for_each_tile(const std::function<void(Tile&, Lane&)>& body) {
  parallel_for(static_cast<int>(lanes_.size()), [&](int lane) {
    for (std::size_t t = lane; t < tiles_.size(); t += lanes_.size()) body(tiles_[t], lanes_[lane]);
  });
}

ComplexMatrix RadiIteration::open_loop_products(Complex shift) {
  const int columns = m_ + 2;
  slow_tile_.set_shift(shift);
  for (Lane& lane : lanes_) lane.sum.setZero(2 * columns, p_ + m_);
  for_each_tile([&](Tile& tile, Lane& lane) {
    tile.set_shift(shift);
    const Eigen::Index n = tile.poles.size();
    vectorised([&] {
      for (int c = 0; c < columns; ++c) {
        const Complex* column = tile.fixed.data() + c * n;
        scale_by_conjugates(tile.even.data(), column, lane.tall.data() + c * n, n);
        scale_by_conjugates(tile.odd.data(), column, lane.tall.data() + (columns + c) * n, n);
      }
    });
    lane.sum.noalias() += as_real(lane.tall, n, 2 * columns).transpose() * as_real(tile.moving, n, p_ + m_);
  });
  Matrix& sum = lanes_[0].sum;
  for (std::size_t lane = 1; lane < lanes_.size(); ++lane) sum += lanes_[lane].sum;
  return sum.topRows(columns).cast<Complex>() + imaginary_unit * sum.bottomRows(columns);
}

Eigen::Map<Matrix> RadiIteration::basis(Tile& tile, const Matrix& b_z, Lane& lane) const {
  const Eigen::Index n = tile.poles.size();
  Eigen::Map<Matrix> z = as_real(lane.tall, n, 2 * p_);
  if (n == 0) return z;
  z.noalias() = as_real(tile.moving).middleCols(p_, m_) * b_z;
  vectorised([&] {
    for (int c = 0; c < p_; ++c) {
      Complex* re = lane.tall.data() + c * n;
      apply_resolvent(tile.even.data(), tile.odd.data(), tile.moving.data() + c * n, re, re + p_ * n, n);
    }
  });
  return z;
}

}  // namespace stillfilm
