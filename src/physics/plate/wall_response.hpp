// How the surface of an endless, flat film answers blowing, or another input, at one spanwise wavenumber.
//
// Waves grow along x, so the answer has no Fourier transform, but exp(−rate x) h has one if the rate exceeds
// their growth. That film is stable, and in a long enough period its images are negligible:
//
//     h(x, t) = exp(rate x) Σ_k exp(ikx) Σ_j residue_j(k) exp(pole_j(k) t) s(k − i rate) / period
//
// after a unit of volume is blown at t = 0 in a profile whose transform is s.
//
// The weighted-residual model has short ripples that run far upstream, and the factor would make them grow.
// For it the path of k bends back to the real axis, and each k has a rate of its own.
#pragma once

#include <span>

#include "physics/linear_model.hpp"

namespace stillfilm {

/// The wavenumbers k_n − i rate / (1 + (bend k_n)²), for |n| ≤ last.
struct Contour {
  /// For answers up to `reach` from a Gaussian source no narrower than `sigma`.
  Contour(const Plant& plant, double reach, double sigma);

  Complex k(int n) const { return over(2 * pi * n / period); }
  Complex over(double real) const { return {real, -rate / (1 + std::pow(bend * real, 2))}; }
  /// s / period, for a Gaussian of unit volume. What the plant's grid cannot hold is cut off smoothly.
  Complex source(int n, double sigma, double centre) const;

  double rate = 0, bend = 0, period = 0, finest;
  int last = 0;
  bool stable = false;  ///< Whether every wave on it decays, without which its answers are wrong.
};

class WallResponse {
 public:
  WallResponse(const LinearModel& model, const Contour& contour, double l, int input = 0);

  /// Sets out[last + n] to the amplitude of h for a unit of f that goes as exp(i (k_n x − frequency t)).
  void at_frequency(double frequency, std::span<Complex> out) const;
  /// Column t is Re(sums h), for h over n ≥ 0 at the time (t × interval − delay) after a unit of f began to
  /// be held for one interval. It has at most `count` columns, and ends once nothing is left.
  Matrix to_pulse(const ComplexMatrix& sums, double interval, double delay, double lag, int count) const;

 private:
  // [n][wave], as separate parts so that sums vectorise.
  Eigen::ArrayXXd damping_, frequency_, residue_real_, residue_imaginary_;
};

}  // namespace stillfilm
