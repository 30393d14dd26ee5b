#include "solvers/stepping/history.hpp"

#include <algorithm>

namespace stillfilm {

History::History(const FourierGrid& grid, int components) : levels_(depth, ModeArray(grid, components)) {}

BackwardDifference History::difference(double dt) const {
  const double ratio = known_ > 1 ? dt / steps_[0] : 0;
  const double span = (1 + ratio) * dt;
  return {(1 + 2 * ratio) / span, -(1 + ratio) / dt, ratio * ratio / span};
}

History::Weights History::extrapolation(double dt) const {
  Weights lag = {dt};
  for (int i = 1; i < known_; ++i) lag[i] = lag[i - 1] + steps_[i - 1];
  Weights weights = {};
  for (int i = 0; i < known_; ++i) {
    weights[i] = 1;
    for (int j = 0; j < known_; ++j) weights[i] *= j == i ? 1 : lag[j] / (lag[j] - lag[i]);
  }
  return weights;
}

// Waves mostly travel, so each column is extrapolated in the frame in which its height last stood still.
void History::predict_column(int n, double dt, ModeArray& next, ModeArray& past) const {
  double frequency = 0;
  if (n > 0 && known_ > 1) {
    const Complex* newest = levels_[0].modes(n, 0);
    const Complex* older = levels_[1].modes(n, 0);
    Complex turn = 0;
    for (int m = 0; m < 2 * next.packs(); ++m) turn += newest[m] * std::conj(older[m]);
    frequency = std::arg(turn) / steps_[0];
  }
  const Weights weights = extrapolation(dt);
  std::array<Complex, depth> turned = {};
  double lag = dt;
  for (int i = 0; i < known_; ++i) {
    turned[i] = weights[i] * std::polar(1.0, frequency * lag);
    if (i + 1 < known_) lag += steps_[i];
  }

  const BackwardDifference rate = difference(dt);
  vectorised([&] {
    // A level that is not known has weight zero, but might hold anything.
    std::array<const Pack*, depth> y = {};
    for (int i = 0; i < depth; ++i) y[i] = levels_[std::min(i, known_ - 1)].column(n);
    const std::array<Complex, depth> c = turned;
    Pack* guess = next.column(n);
    Pack* share = past.column(n);
    for (int p = 0, length = next.components() * next.packs(); p < length; ++p) {
      Pack real = {};
      Pack imaginary = {};
#pragma GCC unroll 8
      for (int i = 0; i < depth; ++i) {
        real += c[i].real() * y[i][p];
        imaginary += c[i].imag() * y[i][p];
      }
      guess[p] = real + times_i(imaginary);
      share[p] = rate.newest * y[0][p] + rate.older * y[1][p];
    }
  });
}

void History::push(ModeArray& next, double dt) {
  std::swap(next, levels_.back());
  std::rotate(levels_.begin(), levels_.end() - 1, levels_.end());
  std::shift_right(steps_.begin(), steps_.end(), 1);
  steps_[0] = dt;
  known_ = std::min(known_ + 1, depth);
}

void History::set_steps(std::span<const double> steps) {
  std::copy(steps.begin(), steps.end(), steps_.begin());
  known_ = static_cast<int>(steps.size()) + 1;
}

}  // namespace stillfilm
