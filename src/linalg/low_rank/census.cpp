#include "linalg/low_rank/census.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/threads.hpp"

namespace stillfilm {
namespace {

// Neighbouring samples of log r may differ by this much. It is far below π, so that no turn is skipped.
constexpr double largest_log_step = 0.4;

Complex principal(Complex logarithm) { return {logarithm.real(), std::remainder(logarithm.imag(), 2 * pi)}; }

// log r along the line, by frequency.
class LineSamples {
 public:
  LineSamples(double line, const ModalLoop& loop, const ComplexVector& estimates)
      : line_(line), loop_(loop), estimates_(estimates) {}

  const std::map<double, Complex>& values() const { return values_; }

  void add(const std::vector<double>& wanted, const Monitor& monitor) {
    std::set<double> distinct;
    for (const double omega : wanted) distinct.insert(loop_.is_real() ? std::abs(omega) : omega);
    const std::vector<double> omegas(distinct.begin(), distinct.end());
    const int count = static_cast<int>(omegas.size());
    const int batch = 8 * thread_count();
    std::vector<Complex> determinants(count);
    for (int first = 0; first < count; first += batch) {
      monitor.throw_if_stopped();
      parallel_for(std::min(batch, count - first), [&](int i) {
        const Complex lambda(line_, omegas[first + i]);
        determinants[first + i] = log_determinant(loop_.return_difference(loop_.resolvent(lambda)));
      });
    }
    for (int i = 0; i < count; ++i) {
      values_[omegas[i]] = determinants[i] + log_deflation(omegas[i]);
      if (loop_.is_real()) values_[-omegas[i]] = std::conj(determinants[i]) + log_deflation(-omegas[i]);
    }
  }

  std::vector<double> unresolved_midpoints() const {
    std::vector<double> midpoints;
    for (auto low = values_.begin(), high = std::next(low); high != values_.end(); ++low, ++high) {
      const bool divisible = high->first - low->first > 1e-12 * (1 + std::abs(low->first));
      if (divisible && std::abs(principal(high->second - low->second)) > largest_log_step) {
        midpoints.push_back((low->first + high->first) / 2);
      }
    }
    return midpoints;
  }

 private:
  Complex log_deflation(double omega) const {
    const Complex lambda(line_, omega);
    Complex sum = 0;
    Complex product = 1;
    for (int p = 0; p < loop_.size(); ++p) {
      const Complex below = lambda - estimates_[p];
      product *= (lambda - loop_.pole(p)) * std::conj(below) / std::norm(below);
      if (const double size = std::norm(product); size > 1e100 || size < 1e-100) {
        sum += std::log(product);
        product = 1;
      }
    }
    return sum + std::log(product);
  }

  double line_;
  const ModalLoop& loop_;
  const ComplexVector& estimates_;
  std::map<double, Complex> values_;
};

}  // namespace

double feedback_reach(const ModalLoop& loop) {
  double sum = 0;
  for (int p = 0; p < loop.size(); ++p) sum += loop.coupling(p);
  return 4 * sum;
}

Census count_right_of(double line, const ModalLoop& loop, const ComplexVector& estimates,
                      std::span<const double> watched, const Monitor& monitor) {
  double highest = 0;
  int estimates_right = 0;
  for (int p = 0; p < loop.size(); ++p) {
    highest = std::max({highest, std::abs(loop.pole(p).imag()), std::abs(estimates[p].imag())});
    estimates_right += estimates[p].real() > line ? 1 : 0;
  }
  // Evenly spaced among the slow waves, then geometrically out to where r has all but returned to 1.
  std::vector<double> omegas(watched.begin(), watched.end());
  const double end = 2 * (highest + feedback_reach(loop)) + 1;
  for (double omega = 0; omega < 2 * end; omega += 0.05 + omega * (omega < highest ? 0.15 : 0.6)) {
    omegas.insert(omegas.end(), {omega, -omega});
  }

  LineSamples samples(line, loop, estimates);
  for (; !omegas.empty(); omegas = samples.unresolved_midpoints()) {
    if (samples.values().size() > 100'000) {
      throw NumericalError(
          "the closed loop's eigenvalues could not be counted: round-off swamps its determinant");
    }
    samples.add(omegas, monitor);
  }

  const auto& values = samples.values();
  Census census{.suspect = line};
  double turn = principal(values.begin()->second).imag() - principal(values.rbegin()->second).imag();
  double steepest = 0;
  for (auto low = values.begin(), high = std::next(low); high != values.end(); ++low, ++high) {
    const double step = principal(high->second - low->second).imag();
    turn += step;
    if (const double slope = step / (high->first - low->first); slope < steepest && step < -1e-3) {
      steepest = slope;
      census.suspect = {line, (low->first + high->first) / 2};
    }
  }
  if (!std::isfinite(turn)) throw NumericalError("the closed loop's determinant is not finite");
  // Going up the line circles the right half plane clockwise.
  census.count = estimates_right - static_cast<int>(std::lround(turn / (2 * pi)));
  return census;
}

}  // namespace stillfilm
