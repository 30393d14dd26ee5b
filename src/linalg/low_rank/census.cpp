#include "linalg/low_rank/census.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "core/threads.hpp"
#include "linalg/winding.hpp"

namespace stillfilm {
namespace {

// log r along the line, by frequency.
class LineSamples {
 public:
  LineSamples(double line, const ModalLoop& loop, const ComplexVector& estimates, const Monitor& monitor)
      : line_(line), loop_(loop), estimates_(estimates), monitor_(monitor) {}

  std::vector<Complex> operator()(const std::vector<double>& omegas) {
    std::vector<std::pair<const double, Complex>*> unknown;
    for (const double omega : omegas) {
      const auto [entry, is_new] = determinants_.try_emplace(folded(omega));
      if (is_new) unknown.push_back(&*entry);
    }
    const int count = static_cast<int>(unknown.size());
    const int batch = 8 * thread_count();
    for (int first = 0; first < count; first += batch) {
      monitor_.throw_if_stopped();
      parallel_for(std::min(batch, count - first), [&](int i) {
        auto& [omega, determinant] = *unknown[first + i];
        determinant = log_determinant(loop_.return_difference(loop_.resolvent({line_, omega})));
      });
    }
    std::vector<Complex> values;
    values.reserve(omegas.size());
    for (const double omega : omegas) {
      const Complex determinant = determinants_[folded(omega)];
      values.push_back((folded(omega) == omega ? determinant : std::conj(determinant)) +
                       log_deflation(omega));
    }
    return values;
  }

 private:
  double folded(double omega) const { return loop_.is_real() ? std::abs(omega) : omega; }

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
  const Monitor& monitor_;
  std::map<double, Complex> determinants_;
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

  const Winding winding = winding_along(LineSamples(line, loop, estimates, monitor), std::move(omegas), 0.4);
  // Going up the line circles the right half plane clockwise.
  return {estimates_right - winding.turns(), {line, winding.steepest_fall.value_or(0)}};
}

}  // namespace stillfilm
