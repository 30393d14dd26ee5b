// The Ehrlich–Aberth iteration: Newton's method on the polynomial φ(s) Π (damping_j² − u_j²), divided by the
// factors of all the other roots and their mirror images. It converges cubically, at O(n) work a root.
#include "linalg/riccati/secular_roots.hpp"

#include <cmath>
#include <numeric>

#include "core/simd.hpp"

namespace stillfilm {
namespace {

struct SecularSums {
  Complex value;      // φ
  Complex slope;      // φ′
  Complex repulsion;  // Σ 1/(s − pole) − Σ 1/(s − root), mirror images included
};

/// Adds the terms from `begin` to `end` at root i. The arithmetic is spelt out so that it vectorises.
inline void add_secular_terms(const SecularTerms& terms, const double* offset_re, const double* offset_im,
                              int i, int begin, int end, SecularSums& sums) {
  const double* damping = terms.damping.data();
  const double* frequency = terms.frequency.data();
  const double* even = terms.even.data();
  const double* odd = terms.odd.data();
  const double x = offset_re[i] - damping[i];
  double value_re = 0, value_im = 0, slope_re = 0, slope_im = 0, repulsion_re = 0, repulsion_im = 0;
#pragma omp simd reduction(+ : value_re, value_im, slope_re, slope_im, repulsion_re, repulsion_im)
  for (int j = begin; j < end; ++j) {
    // u = x + i y, and inverse = 1 / ((damping + u) (damping − u))
    const double y = (frequency[i] - frequency[j]) + offset_im[i];
    const double near = (damping[j] - damping[i]) + offset_re[i];
    const double far = damping[j] - x;
    const double pole_re = near * far + y * y;
    const double pole_im = -2 * x * y;
    const double pole_scale = 1 / (pole_re * pole_re + pole_im * pole_im);
    const double inverse_re = pole_re * pole_scale;
    const double inverse_im = -pole_im * pole_scale;

    const double top_re = even[j] + odd[j] * y;
    const double top_im = -odd[j] * x;
    const double term_re = top_re * inverse_re - top_im * inverse_im;
    const double term_im = top_re * inverse_im + top_im * inverse_re;
    const double pull_re = 2 * (x * inverse_re - y * inverse_im);  // 2 u inverse
    const double pull_im = 2 * (x * inverse_im + y * inverse_re);
    value_re += term_re;
    value_im += term_im;
    slope_re += odd[j] * inverse_im + term_re * pull_re - term_im * pull_im;
    slope_im += term_re * pull_im + term_im * pull_re - odd[j] * inverse_re;

    // The same pull from root j and its image.
    const double root_y = y - offset_im[j];
    const double root_re = (near - offset_re[j]) * (far - offset_re[j]) + root_y * root_y;
    const double root_im = -2 * x * root_y;
    const double root_scale = 2 / (root_re * root_re + root_im * root_im);
    repulsion_re += (x * root_re + root_y * root_im) * root_scale - pull_re;
    repulsion_im += (root_y * root_re - x * root_im) * root_scale - pull_im;
  }
  sums.value += Complex(value_re, value_im);
  sums.slope += Complex(slope_re, slope_im);
  sums.repulsion += Complex(repulsion_re, repulsion_im);
}

Complex aberth_step(const SecularTerms& terms, const std::vector<double>& offset_re,
                    const std::vector<double>& offset_im, int i) {
  SecularSums others{1, 0, 0};
  vectorised([&] {
    add_secular_terms(terms, offset_re.data(), offset_im.data(), i, 0, i, others);
    add_secular_terms(terms, offset_re.data(), offset_im.data(), i, i + 1, terms.size(), others);
  });
  // The root's own pole is multiplied out, which leaves no cancellation however near it is.
  const Complex offset(offset_re[i], offset_im[i]);
  const Complex u = offset - terms.damping[i];
  const Complex pole = offset * (terms.damping[i] - u);
  const Complex value = others.value * pole + terms.even[i] - imaginary_unit * terms.odd[i] * u;
  const Complex slope = others.slope * pole - 2.0 * u * others.value - imaginary_unit * terms.odd[i];
  return value / (slope + value * (others.repulsion - 0.5 / u.real()));
}

}  // namespace

std::vector<Complex> secular_root_offsets(const SecularTerms& terms, const Monitor& monitor) {
  const int n = terms.size();
  std::vector<double> offset_re(n);
  std::vector<double> offset_im(n);
  for (int j = 0; j < n; ++j) {
    // About where the term alone would put its root, turned a little so as to break any symmetry.
    const double damping = terms.damping[j];
    const double strength = std::hypot(terms.even[j], terms.odd[j] * damping);
    const double distance = strength / (damping + std::sqrt(damping * damping + strength));
    offset_re[j] = -distance;
    offset_im[j] = distance * 0.3 * std::sin(1.0 + j);
  }

  std::vector<int> moving(n);
  std::iota(moving.begin(), moving.end(), 0);
  constexpr int most_sweeps = 300;
  for (int sweep = 0; sweep < most_sweeps && !moving.empty(); ++sweep) {
    monitor.throw_if_stopped();
    std::erase_if(moving, [&](int i) {
      const Complex step = aberth_step(terms, offset_re, offset_im, i);
      offset_re[i] -= step.real();
      offset_im[i] -= step.imag();
      const double damping = terms.damping[i];
      if (offset_re[i] > damping) offset_re[i] = 2 * damping - offset_re[i];
      const double root_damping = damping - offset_re[i];
      const double scale =
          std::min(std::norm(Complex(offset_re[i], offset_im[i])), root_damping * root_damping);
      return !(std::norm(step) > 1e-18 * scale + 1e-32 * root_damping * root_damping);
    });
  }

  std::vector<Complex> offsets(n);
  for (int j = 0; j < n; ++j) offsets[j] = {offset_re[j], offset_im[j]};
  return offsets;
}

}  // namespace stillfilm
