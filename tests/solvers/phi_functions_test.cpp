#include "solvers/stepping/phi_functions.hpp"

#include <gtest/gtest.h>

#include <vector>
#include "core/random.hpp"

namespace stillfilm {
namespace {

using Wide = std::complex<long double>;

Complex exact_phi(int k, Complex argument) {
  const Wide z = argument;
  Wide phi = 0, term = 1;
  if (std::abs(z) < 2) {
    for (int i = 1; i <= k; ++i) term /= i;
    for (int i = 1; i < 40; term *= z / static_cast<long double>(k + i), ++i) phi += term;
    return Complex(phi);
  }
  phi = std::exp(z);
  for (int i = 1; i <= k; term /= i, ++i) phi = (phi - term) / z;
  return Complex(phi);
}

TEST(PhiFunctions, KeepTheirDigitsFromTinyToStiffArgumentsSideBySide) {
  Random random(2);
  std::vector<Complex> arguments = {0, {1e-9, 1e-8}, {0.1, -0.3}, {-1, 1}, {-0.2, 6.3}, {-3, 40}, -1e6, 1};
  for (int i = 0; i < 400; ++i)
    arguments.push_back(std::polar(std::exp(random.normal()), pi * (0.4 + 1.2 * random.uniform())));
  for (std::size_t start = 0; start < arguments.size(); start += lanes) {
    ComplexPack z = {};
    for (int lane = 0; lane < lanes; ++lane) z.set(lane, arguments[start + lane]);
    const auto [growth, first, second, third, fourth] = phi_of(z);
    for (int lane = 0; lane < lanes; ++lane) {
      EXPECT_LT(std::abs(1.0 + growth[lane] - exact_phi(0, z[lane])), 1e-14) << z[lane];
      for (int k = 1; const ComplexPack& phi : {first, second, third, fourth})
        EXPECT_LT(std::abs(phi[lane] / exact_phi(k++, z[lane]) - 1.0), 1e-13) << z[lane];
    }
  }
}

TEST(PackFunctions, AgreeWithTheCLibrary) {
  Random random(3);
  for (int i = 0; i < 2000; ++i) {
    const Pack x = random.normal() * Pack{1e-8, 1, 20, 1e6};
    for (int lane = 0; lane < lanes; ++lane) {
      EXPECT_LT(std::abs(phasor(x)[lane] - std::polar(1.0, x[lane])), 2e-15) << x[lane];
      EXPECT_NEAR(exp(x)[lane] / std::exp(std::clamp(x[lane], -200.0, 700.0)), 1, 1e-15) << x[lane];
    }
  }
  EXPECT_EQ(phasor(Pack{})[0], 1.0);
  EXPECT_EQ(exp(Pack{})[0], 1.0);
}

}  // namespace
}  // namespace stillfilm
