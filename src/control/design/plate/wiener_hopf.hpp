// The best causal filter, by spectral factorisation.
#pragma once

#include "linalg/dense.hpp"

namespace stillfilm {

/// A matrix at each of `count` even angles θ = 2π i / count, side by side. For a filter it is Σ taps_n
/// exp(inθ).
class OnCircle {
 public:
  OnCircle(int rows, int columns, int count)
      : values_(ComplexMatrix::Zero(rows, 1L * columns * count)), columns_(columns), count_(count) {}
  /// Of a filter whose taps lie side by side. Those beyond `count` wrap round.
  OnCircle(const ComplexMatrix& taps, int columns, int count);

  int count() const { return count_; }
  auto operator[](int i) { return values_.middleCols(1L * i * columns_, columns_); }
  auto operator[](int i) const { return values_.middleCols(1L * i * columns_, columns_); }

  /// The taps from lag 0 to before count / 2, with the last quarter of them faded out.
  ComplexMatrix causal_taps() const;

 private:
  ComplexMatrix values_;
  int columns_, count_;
};

struct WienerFilter {
  ComplexMatrix taps;
  double residual;  ///< The larger of its two factorisations', relative, at the worst angle.
};

/// The causal Q that makes the mean of tr(Q* effect Q reading) + 2 Re tr(Q* cross) least. The first two are
/// positive definite. Throws NumericalError if they cannot be factorised to within `tolerance`.
WienerFilter wiener_filter(const OnCircle& effect, const OnCircle& reading, const OnCircle& cross,
                           double tolerance);

}  // namespace stillfilm
