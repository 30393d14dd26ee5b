#include "solvers/stepping/phi_functions.hpp"

#include <gtest/gtest.h>

#include <vector>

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
  const std::vector<Complex> arguments = {0, {1e-9, 1e-8}, {0.1, -0.3}, {-1, 1}, {-0.2, 6.3}, {-3, 40}, -1e6};
  std::vector<Phi> all(arguments.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i].growth = broadcast(arguments[i]);
  evaluate_phi(all);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto& [growth, first, second, third, fourth] = all[i];
    EXPECT_LT(std::abs(1.0 + Complex(growth[2], growth[3]) - exact_phi(0, arguments[i])), 1e-14);
    for (int k = 1; const Pack phi : {first, second, third, fourth})
      EXPECT_LT(std::abs(Complex(phi[0], phi[1]) / exact_phi(k++, arguments[i]) - 1.0), 1e-13)
          << arguments[i];
  }
}

}  // namespace
}  // namespace stillfilm
