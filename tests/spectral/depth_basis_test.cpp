#include "spectral/depth_basis.hpp"

#include <gtest/gtest.h>

namespace stillfilm {
namespace {

TEST(DepthBasis, SlopesAreOrthogonalAndOnlyTwoPolynomialsCarryFlux) {
  const DepthBasis basis(9);
  for (int i = 0; i < basis.size(); ++i) {
    double flux = 0;
    for (int point = 0; point < basis.points(); ++point) flux += basis.weighted(point, i).value;
    EXPECT_NEAR(flux, DepthBasis::flux(i), 1e-15);
    for (int j = 0; j < basis.size(); ++j) {
      double product = 0;
      for (int point = 0; point < basis.points(); ++point) {
        product += basis.weighted(point, i).slope * basis(point, j).slope;
      }
      EXPECT_NEAR(product, i == j ? 1.0 / (2 * j + 1) : 0, 1e-14);
    }
  }
}

TEST(DepthBasis, HoldsTheNusseltProfileAndItsIntegral) {
  const DepthBasis basis(4);
  for (int point = 0; point < basis.points(); ++point) {
    const double s = basis.node(point);
    double u = 0, flux = 0;
    for (int j = 0; j < basis.size(); ++j) {
      u += DepthBasis::nusselt(j) * basis(point, j).value;
      flux += DepthBasis::nusselt(j) * basis(point, j).integral;
    }
    EXPECT_NEAR(u, 2 * s - s * s, 1e-15);
    EXPECT_NEAR(flux, s * s - s * s * s / 3, 1e-15);
  }
}

}  // namespace
}  // namespace stillfilm
