#include "linalg/riccati/output_feedback.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <functional>
#include <memory>
#include <numeric>

#include "linalg/riccati/lyapunov.hpp"

namespace stillfilm {
namespace {

/// J then has about twelve digits, near which a line search sees only round-off.
constexpr double converged_feedback_gradient = 1e-6;
/// How far the first shift puts the open loop from instability. Any positive rate works; a poor one adds
/// rounds.
constexpr double first_feedback_margin = 0.1;

/// The cost of a gain when every pole is moved left by a shift.
struct FeedbackTrial {
  ComplexMatrix gain;
  double growth = 0;  // the largest real part in the core, without the shift
  double cost = HUGE_VAL;
  ComplexMatrix slope;       // ∇J / 2
  ComplexMatrix covariance;  // C X C*
};

/// The blocks in the order of their claim to the core, and how many of them it holds. The claim is how far a
/// unit gain moves a block's poles, relative to their damping.
std::pair<std::vector<int>, int> rank_feedback_blocks(const OutputFeedbackProblem& problem, int core_poles) {
  std::vector<double> claim;
  for (const Subsystem* block : problem.blocks) {
    const Vector moves = modal_output(*block).transpose().cwiseProduct(block->modal_b.col(0)).cwiseAbs();
    claim.push_back(block->decays() ? -moves.cwiseQuotient(block->poles.real()).sum() : HUGE_VAL);
  }
  std::vector<int> order(claim.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](int j) { return claim[j]; });
  int count = 0;
  for (int poles = 0; count < order.size(); poles += problem.blocks[order[count++]]->poles.size()) {
    // Mirror images tie, and interact strongly, so they are never parted.
    if (poles >= core_poles && claim[order[count]] < (1 - 1e-9) * claim[order[count - 1]]) break;
  }
  return {order, count};
}

class FeedbackCost {
 public:
  FeedbackCost(const OutputFeedbackProblem& problem, int core_poles) : is_real_(problem.is_real) {
    const auto [order, count] = rank_feedback_blocks(problem, core_poles);
    is_truncated = count < order.size();
    int n = 0;
    for (int i = 0; i < count; ++i) n += problem.blocks[order[i]]->poles.size();
    a_ = q_ = start_ = ComplexMatrix::Zero(n, n);
    b_.resize(n, problem.coupling.cols());
    c_.resize(problem.sensing.rows(), n);
    ComplexVector slopes = ComplexVector::Zero(order.size()), variances = slopes;
    for (int i = 0, at = 0; i < order.size(); ++i) {
      const int j = order[i];
      const Subsystem& block = *problem.blocks[j];
      const int size = block.poles.size();
      const ComplexRow output = modal_output(block);
      const ComplexMatrix start = block.to_modal * block.to_modal.adjoint();
      if (i < count) {
        a_.diagonal().segment(at, size) = block.poles;
        q_.block(at, at, size, size) = block.modal_q;
        start_.block(at, at, size, size) = start;
        b_.middleRows(at, size) = block.modal_b.col(0) * problem.coupling.row(j);
        c_.middleCols(at, size) = problem.sensing.col(j) * output;
        at += size;
        continue;
      }
      // In modal states the open loop's Lyapunov equations are a division.
      const ComplexMatrix rates = -(block.poles.replicate(1, size).rowwise() + block.poles.adjoint());
      const ComplexMatrix p = block.modal_q.cwiseQuotient(rates.conjugate());
      const ComplexVector seen = start.cwiseQuotient(rates) * output.adjoint();
      rest_cost_ += p.conjugate().cwiseProduct(start).sum().real();
      slopes[j] = block.modal_b.col(0).dot(p * seen);
      variances[j] = (output * seen).value();
    }
    rest_slope_ = (problem.sensing * slopes.conjugate().asDiagonal() * problem.coupling).adjoint();
    rest_covariance_ = problem.sensing * variances.asDiagonal() * problem.sensing.adjoint();
  }

  /// Both Lyapunov equations, from one Schur form.
  FeedbackTrial operator()(const ComplexMatrix& gain, double shift) const {
    if (!gain.allFinite()) return {};
    auto [t, u] = schur_form(a_ + b_ * gain * c_);
    FeedbackTrial trial{gain, t.diagonal().real().maxCoeff()};
    if (trial.growth >= shift - neutral_growth) return trial;
    t.diagonal().array() -= shift;
    const ComplexMatrix c = c_ * u, effort = gain * c, start = u.adjoint() * start_ * u;
    const ComplexMatrix weight = u.adjoint() * q_ * u + effort.adjoint() * effort;
    const ComplexMatrix p = adjoint_triangular_lyapunov(t, weight);
    const ComplexMatrix seen = triangular_lyapunov(t, start) * c.adjoint();
    trial.cost = p.conjugate().cwiseProduct(start).sum().real() + rest_cost_ +
                 gain.conjugate().cwiseProduct(2 * rest_slope_ + gain * rest_covariance_).sum().real();
    trial.covariance = c * seen + rest_covariance_;
    trial.slope = gain * trial.covariance + b_.adjoint() * u * p * seen + rest_slope_;
    if (is_real_) {
      trial.covariance.imag().setZero();
      trial.slope.imag().setZero();
    }
    return trial;
  }

  bool is_truncated = false;

 private:
  bool is_real_;
  ComplexMatrix a_, b_, c_, q_, start_;  // of the core, in modal states; start_ is their initial covariance
  double rest_cost_ = 0;
  ComplexMatrix rest_slope_, rest_covariance_;
};

/// covariance^(−1/2), without the mixes of outputs that are always zero.
ComplexMatrix output_whitening(const ComplexMatrix& covariance) {
  const auto [values, vectors] = hermitian_eigensystem(covariance);
  const Eigen::ArrayXd variances = values.real();
  const Vector scales = (variances > 1e-12 * variances.maxCoeff()).select(variances.rsqrt(), 0);
  return vectors * scales.asDiagonal() * vectors.adjoint();
}

/// Improves `best` by L-BFGS, and returns its OutputFeedback::gradient. The unknown is Z in K + Z whitening,
/// which makes the Hessian of J / 2 nearly the identity, and the first step that of Levine and Athans.
double descend_feedback(const FeedbackCost& cost, double shift, double tolerance, int evaluations,
                        FeedbackTrial& best, const Monitor& monitor) {
  const FeedbackTrial first = best;
  const ComplexMatrix whitening = output_whitening(first.covariance);
  const auto gradient = [&] { return (best.slope * whitening).norm() / std::sqrt(std::abs(best.cost)); };
  const int rows = first.gain.rows(), columns = first.gain.cols();
  std::vector<double> unknowns(2 * first.gain.size());
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(NLOPT_LD_LBFGS, unknowns.size()), nlopt_destroy);
  if (!optimiser) throw std::bad_alloc();
  std::exception_ptr failure;
  auto objective = [&](const double* z, double* slope) {
    const Eigen::Map<const ComplexMatrix> step(reinterpret_cast<const Complex*>(z), rows, columns);
    Eigen::Map<ComplexMatrix> result(reinterpret_cast<Complex*>(slope), rows, columns);
    result.setZero();
    try {  // No exception may cross NLopt's C frames.
      monitor.throw_if_stopped();
      const FeedbackTrial trial = step.isZero(0) ? first : cost(first.gain + step * whitening, shift);
      // The line search interpolates, so an unstable loop gets a value that is high but finite.
      if (!std::isfinite(trial.cost)) return std::abs(first.cost);
      result = trial.slope * whitening;
      if (trial.cost < best.cost) best = trial;
      if (gradient() <= tolerance) nlopt_force_stop(optimiser.get());
      return (trial.cost - first.cost) / 2;
    } catch (...) {
      failure = std::current_exception();
      nlopt_force_stop(optimiser.get());
      return 0.0;
    }
  };
  const auto call = [](unsigned, const double* z, double* slope, void* data) {
    return (*static_cast<decltype(objective)*>(data))(z, slope);
  };
  nlopt_set_min_objective(optimiser.get(), call, &objective);
  nlopt_set_maxeval(optimiser.get(), evaluations);
  nlopt_set_vector_storage(optimiser.get(), evaluations);
  double lowest = 0;
  // However it stops, `best` stands.
  nlopt_optimize(optimiser.get(), unknowns.data(), &lowest);
  if (failure) std::rethrow_exception(failure);
  return gradient();
}

}  // namespace

ComplexRow modal_output(const Subsystem& block) {
  const ComplexMatrix& t = block.to_modal;
  return solve(t * t.adjoint(), t.col(0)).adjoint();
}

OutputFeedback solve_output_feedback(const OutputFeedbackProblem& problem, int core_poles,
                                     const Monitor& monitor) {
  const FeedbackCost cost(problem, core_poles);
  FeedbackTrial best = cost(ComplexMatrix::Zero(problem.coupling.cols(), problem.sensing.rows()), 0);
  OutputFeedback result{best.gain, HUGE_VAL, 0, cost.is_truncated};
  // Any gain stabilises once the poles are shifted far enough. The optimum for one shift pushes them further
  // left, which lets the shift shrink, until it is zero or they will not move.
  double shift = best.growth + first_feedback_margin, growth_to_beat = best.growth + neutral_growth;
  for (int round = 0; shift > -neutral_growth; ++round) {
    if (round == 100 || shift - best.growth < 1e-4 * shift + 10 * neutral_growth) return result;
    best = cost(best.gain, shift);
    result.gradient = descend_feedback(cost, shift, 1e-2, 10, best, monitor);  // only a step on the way
    if (best.growth < growth_to_beat) {
      // Should the search fail, its last slivers of growth cost an unbounded gain, and are not worth having.
      growth_to_beat = 0.95 * best.growth;
      result.gain = best.gain;
    }
    shift = best.growth + (shift - best.growth) / 4;
  }
  best = cost(best.gain, 0);
  for (int round = 0; round < 10; ++round) {  // Each restart renews the whitening.
    const double before = best.cost;
    result.gradient = descend_feedback(cost, 0, converged_feedback_gradient, 30, best, monitor);
    if (result.gradient <= converged_feedback_gradient || best.cost == before) break;
  }
  return {best.gain, best.cost, result.gradient, cost.is_truncated};
}

}  // namespace stillfilm
