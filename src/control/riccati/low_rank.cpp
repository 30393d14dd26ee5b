// The RADI iteration of Benner, Bujanović, Kürschner and Saak, with a signature matrix, on the real problem
// of low_rank_start.hpp. With K = P B and the residual R J R*, a pair of shifts (s, s*) takes
//
//     V = (A* − K B* + s)⁻¹ R,   Z = [Re V, Im V],   P += Z T⁻¹ Z*,
//
// where the small matrix T keeps the residual's rank. Only R and K are stored.
#include <cblas.h>

#include "control/riccati/low_rank_start.hpp"
#include "control/riccati/shifts.hpp"
#include "numerics/lapack.hpp"
#include "numerics/simd.hpp"
#include "numerics/threads.hpp"

namespace stillfilm {
namespace {

/// A complex matrix as the real one with twice the rows.
Eigen::Map<Matrix> as_real(ComplexMatrix& x, Eigen::Index rows, Eigen::Index columns) {
  return {reinterpret_cast<double*>(x.data()), 2 * rows, columns};
}
Eigen::Map<Matrix> as_real(ComplexMatrix& x) { return as_real(x, x.rows(), x.cols()); }

Matrix solve_real(Matrix a, Matrix b) {
  const int n = static_cast<int>(a.rows());
  std::vector<int> pivots(n);
  require_lapack_success(
      LAPACKE_dgesv(LAPACK_COL_MAJOR, n, static_cast<int>(b.cols()), a.data(), n, pivots.data(), b.data(), n),
      "dgesv");
  return b;
}

/// Some rows of the tall matrices, few enough to stay in cache through a step's work on them.
struct RowTile {
  ComplexVector poles;
  ComplexMatrix fixed;   // [B, w, A w]
  ComplexMatrix moving;  // [R, K, P w, P A w]
  // (A* + s)⁻¹ = even + i odd, where i is that of the shift and the two are diagonal.
  ComplexVector even, odd;
  Vector residuals;  // The squared norm of each row of R.

  void set_shift(Complex shift) {
    for (int j = 0; j < poles.size(); ++j) {
      const Complex up = 1.0 / (std::conj(poles[j]) + shift);
      const Complex down = 1.0 / std::conj(poles[j] + shift);
      even[j] = 0.5 * (up + down);
      odd[j] = -0.5 * imaginary_unit * (up - down);
    }
  }
};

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

class LowRankIteration {
 public:
  explicit LowRankIteration(const LowRankStart& start)
      : start_(start), m_(static_cast<int>(start.b.cols())), p_(static_cast<int>(start.r.cols())) {
    const int n = static_cast<int>(start.poles.size());
    constexpr int most_rows = 128;
    const int count = (n + most_rows - 1) / most_rows;
    for (int t = 0; t < count; ++t) {
      std::vector<int> rows;
      for (int j = t * n / count; j < (t + 1) * n / count; ++j) rows.push_back(j);
      tiles_.push_back(make_tile(rows));
    }
    slow_tile_ = make_tile(start.slow_states);
    slow_p_.setZero(2 * slow_tile_.poles.size(), 2 * slow_tile_.poles.size());
    lanes_.resize(std::clamp(count / 2, 1, thread_count()));
    for (Lane& lane : lanes_) {
      lane.tall.resize(std::max<Eigen::Index>(most_rows, slow_tile_.poles.size()), 2 * (p_ + 2));
    }
  }

  void step(Complex shift) {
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
    source.diagonal().head(p_) += start_.signs;
    const Eigen::Index slow = slow_p_.rows();
    const Matrix slow_z = basis(slow_tile_, b_z, lanes_[0]);
    Matrix right = Matrix::Zero(2 * p_, p_ + m_ + 2 + slow);
    right.diagonal().head(p_) = start_.signs;
    right.middleCols(p_, m_ + 2) = fixed_z.transpose();
    right.rightCols(slow) = slow_z.transpose();
    const Matrix change = solve_real(shift_lyapunov_solution(source, shift), std::move(right));

    slow_p_.noalias() += slow_z * change.rightCols(slow);
    as_real(slow_tile_.moving).noalias() += slow_z * change.leftCols(p_ + m_ + 2);
    for_each_tile([&](RowTile& tile, Lane& lane) {
      as_real(tile.moving).noalias() += basis(tile, b_z, lane) * change.leftCols(p_ + m_ + 2);
      measure(tile);
    });
  }

  /// Each state's share of a bound on the residual.
  Vector residuals() const {
    Vector all(start_.poles.size());
    Eigen::Index at = 0;
    for (const RowTile& tile : tiles_) {
      all.segment(at, tile.poles.size()) = tile.residuals;
      at += tile.poles.size();
    }
    return all.cwiseProduct(start_.weights);
  }

  /// [K, P w, P A w]
  ComplexMatrix products() const {
    ComplexMatrix all(start_.poles.size(), m_ + 2);
    Eigen::Index at = 0;
    for (const RowTile& tile : tiles_) {
      all.middleRows(at, tile.poles.size()) = tile.moving.rightCols(m_ + 2);
      at += tile.poles.size();
    }
    return all;
  }

  /// Of all solutions, only the stabilising one is positive semidefinite. P₀ is, and so is every iterate;
  /// this tests that round-off has kept it so on the states that needed stabilising.
  bool is_positive() const {
    if (slow_p_.size() == 0) return true;
    const Vector values = hermitian_eigensystem(slow_p_.cast<Complex>()).values.real();
    return values.minCoeff() > -1e-12 * values.maxCoeff();
  }

 private:
  /// One thread's workspace.
  struct Lane {
    ComplexMatrix tall;
    Matrix sum;
  };

  RowTile make_tile(const std::vector<int>& rows) const {
    const auto n = static_cast<Eigen::Index>(rows.size());
    RowTile tile{ComplexVector(n), ComplexMatrix(n, m_ + 2), ComplexMatrix(n, p_ + m_ + 2),
                 ComplexVector(n), ComplexVector(n),         Vector(n)};
    for (int i = 0; i < n; ++i) {
      tile.poles[i] = start_.poles[rows[i]];
      tile.fixed.row(i) << start_.b.row(rows[i]), start_.probes.row(rows[i]);
      tile.moving.row(i) << start_.r.row(rows[i]), start_.k.row(rows[i]), start_.p_probes.row(rows[i]);
    }
    measure(tile);
    return tile;
  }

  void measure(RowTile& tile) const {
    tile.residuals.setZero();
    for (int c = 0; c < p_; ++c) tile.residuals += tile.moving.col(c).cwiseAbs2();
  }

  /// Each lane takes the same tiles every time, so that sums round alike.
  void for_each_tile(const std::function<void(RowTile&, Lane&)>& body) {
    parallel_for(static_cast<int>(lanes_.size()), [&](int lane) {
      for (std::size_t t = lane; t < tiles_.size(); t += lanes_.size()) body(tiles_[t], lanes_[lane]);
    });
  }

  /// [B, w, A w]* (A* + s)⁻¹ [R, K]
  ComplexMatrix open_loop_products(Complex shift) {
    const int columns = m_ + 2;
    slow_tile_.set_shift(shift);
    for (Lane& lane : lanes_) lane.sum.setZero(2 * columns, p_ + m_);
    for_each_tile([&](RowTile& tile, Lane& lane) {
      tile.set_shift(shift);
      const Eigen::Index n = tile.poles.size();
      Eigen::Map<ComplexMatrix> scaled(lane.tall.data(), n, 2 * columns);
      scaled.leftCols(columns) = tile.even.conjugate().asDiagonal() * tile.fixed;
      scaled.rightCols(columns) = tile.odd.conjugate().asDiagonal() * tile.fixed;
      lane.sum.noalias() += as_real(lane.tall, n, 2 * columns).transpose() * as_real(tile.moving, n, p_ + m_);
    });
    Matrix& sum = lanes_[0].sum;
    for (std::size_t lane = 1; lane < lanes_.size(); ++lane) sum += lanes_[lane].sum;
    return sum.topRows(columns).cast<Complex>() + imaginary_unit * sum.bottomRows(columns);
  }

  /// A tile's rows of Z, in the lane's workspace.
  Eigen::Map<Matrix> basis(RowTile& tile, const Matrix& b_z, Lane& lane) const {
    const Eigen::Index n = tile.poles.size();
    Eigen::Map<Matrix> z = as_real(lane.tall, n, 2 * p_);
    if (n == 0) return z;
    z.noalias() = as_real(tile.moving).middleCols(p_, m_) * b_z;
    for (int c = 0; c < p_; ++c) {
      Complex* re = lane.tall.data() + c * n;
      Complex* im = re + p_ * n;
      for (int j = 0; j < n; ++j) {
        const Complex source = re[j] + tile.moving(j, c);
        re[j] = tile.even[j] * source - tile.odd[j] * im[j];
        im[j] = tile.odd[j] * source + tile.even[j] * im[j];
      }
    }
    return z;
  }

  const LowRankStart& start_;
  int m_;
  int p_;
  std::vector<RowTile> tiles_;
  RowTile slow_tile_;  // A second copy of the slow states' rows, which builds their block of P.
  Matrix slow_p_;
  std::vector<Lane> lanes_;
};

}  // namespace

RiccatiSolution solve_by_low_rank_iteration(const RiccatiProblem& problem, const Monitor& monitor) {
  const LowRankStart start(problem);
  LowRankIteration iteration(start);
  const double cost_norm = std::sqrt(2.0) * problem.cost_norm();
  ShiftChooser shifts(start.poles, start.authority, 1e-9 * cost_norm);
  while (const auto shift = shifts.next(iteration.residuals())) {
    monitor.throw_if_stopped();
    monitor.progress("gain", shifts.progress());
    iteration.step(*shift);
  }

  // The iteration's own residual ignores round-off, so the equation itself is tested on the random vector w.
  const ComplexMatrix products = iteration.products();
  const Eigen::Index m = start.b.cols();
  const ComplexMatrix k = products.leftCols(m);
  const ComplexVector inputs = (k.adjoint() * start.probes.col(0)).real().cast<Complex>();
  const ComplexVector error = start.poles.conjugate().cwiseProduct(products.col(m)) + products.col(m + 1) -
                              k * inputs + start.q_probe;
  const ComplexMatrix gain = problem.from_modal(k.adjoint());
  const double effort_norm = (gain * gain.adjoint()).real().norm();
  const double residual = problem.from_modal(error.adjoint()).norm() / (cost_norm + effort_norm);
  require_small_residual(residual, 1e-7, "the low-rank iteration");
  if (!iteration.is_positive()) throw NumericalError("the low-rank iteration did not stabilise");
  return {gain.topRows(problem.inputs()) / (problem.with_conjugates ? std::sqrt(2.0) : 1.0), residual};
}

}  // namespace stillfilm
