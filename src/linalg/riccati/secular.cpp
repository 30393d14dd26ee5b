// One input. In the eigenvectors of A the Riccati equation is
//
//     (λ_i* + λ_j) P_ij = k_i* k_j − Q_ij,   k_j = Σ_i b_i* P_ij,
//
// and the return difference W(s) = 1 + Σ k_j b_j / (s − λ_j) = Π (s − μ_j) / (s − λ_j) obeys
//
//     W(−s*)* W(s) = φ(s) = 1 + Σ_ij b_i* Q_ij b_j / ((−s − λ_i*) (s − λ_j)).
//
// So the closed-loop poles μ are the stable roots of φ, and they give W and then the gain k.
#include <algorithm>
#include <numeric>

#include "core/simd.hpp"
#include "linalg/riccati/riccati.hpp"
#include "linalg/riccati/secular_roots.hpp"

namespace stillfilm {
namespace {

/// 1/z for a z that is neither huge nor tiny, without the scaling of a complex division.
inline Complex plain_reciprocal(Complex z) {
  return std::conj(z) * (1 / (z.real() * z.real() + z.imag() * z.imag()));
}

/// Σ_i weights_i / (poles_i* + pole) from `begin` to `end`.
inline Complex cauchy_sum(const Complex* weights, const Complex* poles, Complex pole, int begin, int end) {
  const auto* w = reinterpret_cast<const double*>(weights);
  const auto* p = reinterpret_cast<const double*>(poles);
  const double pole_re = pole.real();
  const double pole_im = pole.imag();
  double re = 0;
  double im = 0;
#pragma omp simd reduction(+ : re, im)
  for (long i = begin; i < end; ++i) {
    const double x = pole_re + p[2 * i];
    const double y = pole_im - p[2 * i + 1];
    const double scale = 1 / (x * x + y * y);
    re += (w[2 * i] * x + w[2 * i + 1] * y) * scale;
    im += (w[2 * i + 1] * x - w[2 * i] * y) * scale;
  }
  return {re, im};
}

class SecularSolver {
 public:
  explicit SecularSolver(const RiccatiProblem& problem)
      : problem_(problem), n_(problem.poles()), poles_(n_), b_(n_), own_cost_(n_), cross_cost_(n_) {
    int at = 0;
    for (std::size_t index = 0; index < problem.blocks.size(); ++index) {
      const Subsystem& block = *problem.blocks[index];
      const int size = static_cast<int>(block.poles.size());
      poles_.segment(at, size) = block.poles;
      b_.segment(at, size) = problem.driven(index, block.modal_b);
      for (int j = 0; j < size; ++j) {
        Complex sum = 0;
        for (int i = 0; i < size; ++i) {
          if (i == j) continue;
          sum -= std::conj(b_[at + i]) * block.modal_q(i, j) / (std::conj(block.poles[i]) + block.poles[j]);
        }
        cross_cost_[at + j] = sum;
        own_cost_[at + j] = block.modal_q(j, j).real();
      }
      at += size;
    }
  }

  RiccatiSolution solve(const Monitor& monitor) {
    find_closed_loop_poles(monitor);
    ComplexVector k(n_);
    for (int j = 0; j < n_; ++j) k[j] = decays(j) ? decaying_gain(j) : growing_gain(j);
    RiccatiSolution solution{problem_.from_modal(k.transpose()), 0};
    const double gain_norm = solution.gain.norm();
    solution.residual = residual(k, gain_norm) / (problem_.cost_norm() + gain_norm * gain_norm);
    require_small_residual(solution.residual, 1e-9, "the secular equation");
    require_stabilising(k);
    return solution;
  }

 private:
  bool decays(int j) const { return poles_[j].real() < -neutral_growth; }

  /// Gives φ a term for each distinct pole, leaving out those too weak to move.
  void find_closed_loop_poles(const Monitor& monitor) {
    std::vector<int> order(n_);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](int i, int j) { return poles_[i].real() < poles_[j].real(); });
    SecularTerms terms;
    for (const int j : order) {
      const double growth = poles_[j].real();
      const Complex residue = cross_cost_[j] * b_[j];
      const double even = std::norm(b_[j]) * own_cost_[j] - 2 * growth * residue.real();
      const double odd = 2 * residue.imag();
      if (decays(j) && std::abs(even) + std::abs(odd * growth) < 1e-17 * growth * growth) continue;
      const int twin = decays(j) ? find_term(poles_[j]) : -1;
      if (twin >= 0) {
        terms.even[twin] += even;
        terms.odd[twin] += odd;
        continue;
      }
      open_.push_back(poles_[j]);
      terms.damping.push_back(std::abs(growth));
      terms.frequency.push_back(poles_[j].imag());
      terms.even.push_back(even);
      terms.odd.push_back(odd);
    }
    moves_ = secular_root_offsets(terms, monitor);
    for (std::size_t t = 0; t < open_.size(); ++t) moves_[t] -= 2 * std::max(open_[t].real(), 0.0);
  }

  /// The term so far whose pole equals `pole` to round-off, or −1.
  int find_term(Complex pole) const {
    const double tolerance = -1e-12 * pole.real();
    for (int t = static_cast<int>(open_.size()) - 1; t >= 0; --t) {
      if (pole.real() - open_[t].real() > tolerance) break;
      if (std::abs(pole.imag() - open_[t].imag()) <= tolerance) return t;
    }
    return -1;
  }

  /// W(s), without the factor of term `skipped`.
  Complex return_difference(Complex s, int skipped = -1) const {
    Complex product = 1;
    for (int t = 0; t < static_cast<int>(open_.size()); ++t) {
      if (t != skipped) product *= 1.0 - moves_[t] * plain_reciprocal(s - open_[t]);
    }
    return product;
  }

  /// From the Riccati equation, k_j W(−λ_j*)* = −Σ_i b_i* Q_ij / (λ_i* + λ_j), which holds for repeated and
  /// unreachable poles too.
  Complex decaying_gain(int j) const {
    const Complex cost = cross_cost_[j] - std::conj(b_[j]) * own_cost_[j] / (2 * poles_[j].real());
    return cost / std::conj(return_difference(-std::conj(poles_[j])));
  }

  /// k_j b_j is the residue of W at λ_j.
  Complex growing_gain(int j) const {
    const int term = static_cast<int>(std::find(open_.begin(), open_.end(), poles_[j]) - open_.begin());
    return -moves_[term] * return_difference(poles_[j], term) / b_[j];
  }

  /// A bound on the residual of the P that the first equation gives for this k. Near the imaginary axis that
  /// equation says little of P_jj, and the second is used in its place.
  double residual(const ComplexVector& k, double gain_norm) const {
    const ComplexVector weights = b_.cwiseProduct(k).conjugate();
    ComplexRow mismatch(n_);  // k − b* P
    double diagonal = 0;
    int j = 0;
    for (const Subsystem* block : problem_.blocks) {
      for (int row = 0; row < block->poles.size(); ++row, ++j) {
        Complex others;
        vectorised([&] {
          others = cauchy_sum(weights.data(), poles_.data(), poles_[j], 0, j) +
                   cauchy_sum(weights.data(), poles_.data(), poles_[j], j + 1, n_);
        });
        const Complex remainder = k[j] - k[j] * others - cross_cost_[j];  // b_j* P_jj, if all is right
        const double twice_growth = 2 * poles_[j].real();
        const double source = std::norm(k[j]) - own_cost_[j];
        const bool near_axis = std::abs(twice_growth) < 1e-2 * std::abs(weights[j]);
        const double p = near_axis ? (remainder / std::conj(b_[j])).real() : source / twice_growth;
        mismatch[j] = remainder - std::conj(b_[j]) * p;
        diagonal += std::abs(twice_growth * p - source) * block->to_modal.row(row).squaredNorm();
      }
    }
    const double error = problem_.from_modal(mismatch).norm();
    return diagonal + error * (2 * gain_norm + error);
  }

  /// Every other solution of the Riccati equation has some μ in place of −μ*, which shows in the trace of
  /// the closed loop.
  void require_stabilising(const ComplexVector& k) const {
    double excess = b_.cwiseProduct(k).sum().real();
    double margin = std::numeric_limits<double>::infinity();
    for (std::size_t t = 0; t < open_.size(); ++t) {
      excess += moves_[t].real();
      margin = std::min(margin, -(open_[t] + moves_[t]).real());
    }
    if (!(std::abs(excess) < margin)) throw NumericalError("the secular equation did not stabilise");
  }

  const RiccatiProblem& problem_;
  int n_;
  ComplexVector poles_;
  ComplexVector b_;
  Vector own_cost_;             // Q_jj
  ComplexVector cross_cost_;    // −Σ_(i≠j) b_i* Q_ij / (λ_i* + λ_j)
  std::vector<Complex> open_;   // the λ of each term of φ, by rising real part
  std::vector<Complex> moves_;  // μ − λ
};

}  // namespace

RiccatiSolution solve_by_secular_equation(const RiccatiProblem& problem, const Monitor& monitor) {
  return SecularSolver(problem).solve(monitor);
}

}  // namespace stillfilm
