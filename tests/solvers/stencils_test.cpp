#include "solvers/waves/stencils.hpp"

#include <gtest/gtest.h>

namespace stillfilm {
namespace {

/// (2 + cos x) v + v_x − v_xx on a line of 2π, and v itself.
Matrix images_of(const Vector& v) {
  const long max_n = v.size() / 2;
  const auto mode = [&](long n) {
    return n == 0                ? Complex(v[0])
           : std::abs(n) > max_n ? 0
                                 : Complex(v[2 * std::abs(n) - 1], (n < 0 ? -1 : 1) * v[2 * std::abs(n)]);
  };
  Matrix images(v.size(), 2);
  for (long n = 0; n <= max_n; ++n) {
    const Complex image = Complex(2.0 + n * n, 1.0 * n) * mode(n) + (mode(n - 1) + mode(n + 1)) / 2.0;
    images(2 * n, 0) = image.imag();
    images(std::max(0L, 2 * n - 1), 0) = image.real();
  }
  images.col(1) = v;
  return images;
}

double error_on(int max_n) {
  Stencils stencils(1, max_n, images_of);
  Vector v = Vector::Zero(2 * max_n + 1);
  v.head(9) = Vector::LinSpaced(9, 1, -1);
  const Complex shift(0.5, 2);
  const Matrix images = images_of(v);
  return (Stencils::Inverse<Complex>(stencils, shift)(images.col(0) + shift * images.col(1)) - v).norm();
}

TEST(Stencils, TheInverseIsOfSixthOrder) {
  EXPECT_LT(error_on(31), 1e-5);
  EXPECT_NEAR(std::log2(error_on(15) / error_on(31)), 6, 0.3);
}

}  // namespace
}  // namespace stillfilm
