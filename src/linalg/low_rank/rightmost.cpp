#include "linalg/low_rank/rightmost.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "core/random.hpp"
#include "linalg/low_rank/census.hpp"

namespace stillfilm {
namespace {

double eigenvalue_margin(Complex lambda) { return 1e-7 * (1 + std::abs(lambda)); }

std::optional<LoopEigenvalue> rayleigh_iteration(const ModalLoop& loop, Complex lambda, ComplexVector x) {
  x.normalize();
  for (int factorisation = 0; factorisation < 12; ++factorisation) {
    // Never exactly on the eigenvalue, which may be a pole that the feedback cannot reach.
    const Complex shift = lambda + eigenvalue_margin(lambda);
    const ComplexVector resolvent = loop.resolvent(shift);
    const ComplexMatrix closing = inverse(loop.return_difference(resolvent));
    for (int iteration = 0; iteration < 4; ++iteration) {
      // y = (shift − A)⁻¹ x
      ComplexVector y = resolvent.cwiseProduct(x);
      y += resolvent.cwiseProduct(loop.input(closing * loop.output(y)));
      const double size = y.norm();
      y /= size;
      const Complex overlap = y.dot(x);
      const double residual = (x - overlap * y).norm() / size;
      const Complex previous = std::exchange(lambda, shift - overlap / size);
      x = std::move(y);
      if (!std::isfinite(residual)) return std::nullopt;
      // With nearly parallel eigenvectors the residual is small far from any eigenvalue, so λ must settle
      // too.
      const double tolerance = (factorisation < 4 ? 1e-11 : 1e-8) * (1 + std::abs(lambda));
      if (std::max(residual, std::abs(lambda - previous)) < tolerance)
        return LoopEigenvalue{lambda, loop.main_mode(x)};
    }
  }
  return std::nullopt;
}

// The unstable poles, then those that contribute most to G on the imaginary axis.
std::vector<int> dominant_poles(const ModalLoop& loop, int count) {
  std::vector<double> dominance(loop.size());
  int unstable = 0;
  for (int p = 0; p < loop.size(); ++p) {
    const double damping = -loop.pole(p).real();
    unstable += damping <= 0 ? 1 : 0;
    dominance[p] = damping <= 0 ? std::numeric_limits<double>::max() : loop.coupling(p) / (damping * damping);
  }
  if (count == 0) count = std::min(2 * unstable + std::min(20 + 6 * loop.channels(), 320), 1500);
  std::vector<int> order(loop.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](int p, int q) { return dominance[p] > dominance[q]; });
  order.resize(std::min(count, loop.size()));
  return order;
}

class RightmostSearch {
 public:
  RightmostSearch(const ModalLoop& loop, int dense_size, const Monitor& monitor)
      : loop_(loop),
        monitor_(monitor),
        kept_(dominant_poles(loop, dense_size)),
        column_(loop.size(), -1),
        estimates_(loop.size()),
        refined_(loop.size(), false),
        order_(loop.size()) {
    for (const LoopEigenvalue& fixed : loop.fixed()) note_best(fixed.value);
    estimate();
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_,
                             [&](int p, int q) { return estimates_[p].real() > estimates_[q].real(); });
  }

  // Refines `count` estimates, then any that an error like those seen so far could bring to the front.
  void refine_leading(int count) {
    double error = 0;
    for (int i = 0; i < std::min(loop_.size(), count + 24); ++i) {
      const int p = order_[i];
      if (i >= count && estimates_[p].real() + 2 * error < best_.real()) break;
      if (refined_[p]) continue;
      monitor_.throw_if_stopped();
      if (const auto eigenvalue = rayleigh_iteration(loop_, estimates_[p], estimated_vector(p))) {
        error = std::max(error, std::abs(eigenvalue->value - estimates_[p]));
        accept(p, *eigenvalue);
        if (loop_.is_real()) accept_conjugate(*eigenvalue, 2 * error);
      }
    }
  }

  void certify() {
    for (int round = 0; round < 100; ++round) {
      const double line = found_.empty() && loop_.fixed().empty() ? estimates_[order_[0]].real() - 1
                                                                  : best_.real() + eigenvalue_margin(best_);
      const Census census = census_at(line);
      if (census.count == 0 && line > best_.real() && std::isfinite(best_.real())) return;
      if (census.count <= 0 || !corner_missed(line, census)) break;
    }
    throw NumericalError("the least damped eigenvalue of the closed loop could not be isolated");
  }

  std::vector<LoopEigenvalue> found() && { return std::move(found_); }

 private:
  void estimate() {
    const int size = static_cast<int>(kept_.size());
    ComplexMatrix closed(size, size);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) closed(i, j) = loop_.drive(kept_[i], kept_[j]);
      closed(j, j) += loop_.pole(kept_[j]);
      column_[kept_[j]] = j;
    }
    dense_ = eigensystem(std::move(closed));
    for (int p = 0; p < loop_.size(); ++p) {
      if (column_[p] >= 0) {
        estimates_[p] = dense_.values[column_[p]];
      } else {
        // The first-order move of the pole, where it is small enough to trust.
        const Complex move = loop_.drive(p, p);
        estimates_[p] = loop_.pole(p) + (std::abs(move) < -loop_.pole(p).real() / 2 ? move : 0);
      }
    }
  }

  ComplexVector estimated_vector(int p) const {
    ComplexVector x = ComplexVector::Zero(loop_.size());
    if (column_[p] < 0) {
      x[p] = 1;
    } else {
      for (std::size_t i = 0; i < kept_.size(); ++i) x[kept_[i]] = dense_.vectors(i, column_[p]);
    }
    return x;
  }

  void note_best(Complex lambda) {
    if (lambda.real() > best_.real()) best_ = lambda;
  }

  void accept(int p, const LoopEigenvalue& eigenvalue) {
    estimates_[p] = eigenvalue.value;
    refined_[p] = true;
    found_.push_back(eigenvalue);
    note_best(eigenvalue.value);
  }

  // Saves refining the other of a conjugate pair, if an estimate within `error` of it is waiting.
  void accept_conjugate(LoopEigenvalue eigenvalue, double error) {
    if (std::abs(eigenvalue.value.imag()) < 2 * error + eigenvalue_margin(eigenvalue.value)) return;
    eigenvalue.value = std::conj(eigenvalue.value);
    const int p = nearest_estimate(eigenvalue.value);
    if (!refined_[p] && std::abs(estimates_[p] - eigenvalue.value) <= error) accept(p, eigenvalue);
  }

  // An eigenvalue that has crossed the line turns r by more than π/2 level with its estimate, however close
  // to the line both are, so the leading estimates are watched.
  Census census_at(double line) const {
    const int count = std::min(loop_.size(), static_cast<int>(found_.size()) + 24);
    std::vector<double> watched;
    watched.reserve(found_.size() + count);
    for (const LoopEigenvalue& eigenvalue : found_) watched.push_back(eigenvalue.value.imag());
    for (int i = 0; i < count; ++i) {
      if (!refined_[order_[i]]) watched.push_back(estimates_[order_[i]].imag());
    }
    return count_right_of(line, loop_, estimates_, watched, monitor_);
  }

  // Finds an eigenvalue right of `line`, where `census` has counted some.
  bool corner_missed(double line, Census census) {
    Random random(1);
    ComplexVector start(loop_.size());
    double low = line;
    double high = line;
    for (int p = 0; p < loop_.size(); ++p) {
      start[p] = {random.normal(), random.normal()};
      high = std::max(high, loop_.pole(p).real());
    }
    high += feedback_reach(loop_);
    // Most misses are near, so the line first moves in growing steps.
    double step = 1e-3 * (1 + std::abs(line));
    for (int bisection = 0; bisection < 80; ++bisection) {
      if (census.count > 0) {
        const auto eigenvalue = rayleigh_iteration(loop_, census.suspect, start);
        if (eigenvalue && eigenvalue->value.real() > line) {
          accept(nearest_estimate(eigenvalue->value), *eigenvalue);
          return true;
        }
      }
      const double middle = std::min(low + step, (low + high) / 2);
      step *= 4;
      census = census_at(middle);
      (census.count > 0 ? low : high) = middle;
    }
    return false;
  }

  // Prefers one that is not yet refined.
  int nearest_estimate(Complex lambda) const {
    return std::ranges::min(order_, {}, [&](int p) {
      return std::pair<bool, double>(refined_[p], std::norm(estimates_[p] - lambda));
    });
  }

  const ModalLoop& loop_;
  const Monitor& monitor_;
  std::vector<int> kept_;    // The poles of the dense solve,
  std::vector<int> column_;  // and each pole's place among them, or −1.
  Eigensystem dense_;
  ComplexVector estimates_;
  std::vector<bool> refined_;
  std::vector<int> order_;  // Of the first estimates, least damped first.
  std::vector<LoopEigenvalue> found_;
  Complex best_ = -std::numeric_limits<double>::infinity();
};

}  // namespace

void keep_least_damped(std::vector<LoopEigenvalue>& eigenvalues, std::size_t count) {
  std::ranges::stable_sort(eigenvalues, std::greater{},
                           [](const LoopEigenvalue& e) { return e.value.real(); });
  std::vector<LoopEigenvalue> kept;
  for (const LoopEigenvalue& next : eigenvalues) {
    if (kept.size() == count) break;
    const auto repeats = [&](const LoopEigenvalue& e) { return std::abs(e.value - next.value) < 1e-9; };
    if (std::ranges::none_of(kept, repeats)) kept.push_back(next);
  }
  eigenvalues = std::move(kept);
}

std::vector<LoopEigenvalue> rightmost_eigenvalues(const ModalLoop& loop, const EigenvalueSearch& search,
                                                  const Monitor& monitor) {
  std::vector<LoopEigenvalue> result;
  if (loop.size() > 0) {
    RightmostSearch state(loop, search.dense_size, monitor);
    state.refine_leading(search.count);
    if (search.certify) state.certify();
    result = std::move(state).found();
  }
  const std::size_t count = std::max<std::size_t>(result.size(), search.count);
  result.insert(result.end(), loop.fixed().begin(), loop.fixed().end());
  keep_least_damped(result, count);
  return result;
}

}  // namespace stillfilm
