// The energy budget of Navier–Stokes on films that are as rough as the grid allows.
#include <gtest/gtest.h>

#include <random>

#include "solvers/residual.hpp"
#include "spectral/depth_basis.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

constexpr int ny = 5;

class RoughFilm : public testing::TestWithParam<int> {
 protected:
  // The flux is the curl of a stream function, so the surface stands still.
  RoughFilm() {
    y.set(0, noise(0.3));
    for (int i = 1; i <= 2 * ny; ++i) y.set(i, noise(1));
    const Spectrum stream = noise(1);
    Spectrum u = y.get(2), w = y.get(2 + ny);
    for (int n = 0; n <= grid.max_n(); ++n) {
      for (int m = -grid.max_m(); m <= grid.max_m(); ++m) {
        const int i = grid.index({n, m});
        u[i] = (Complex(0, grid.l(m)) * stream[i] - DepthBasis::flux(1) * u[i]) / DepthBasis::flux(0);
        w[i] = (Complex(0, -grid.k(n)) * stream[i] - DepthBasis::flux(1) * w[i]) / DepthBasis::flux(0);
      }
    }
    y.set(1, u);
    y.set(1 + ny, w);
  }

  Spectrum noise(double size) {
    Field field(grid.field_size());
    for (double& value : field) value = std::uniform_real_distribution(-size, size)(random);
    return Transform(grid).to_spectrum(field);
  }

  /// The rate at which the equations drain the kinetic energy. The pressure does no work on a still surface.
  double drain(double reynolds) {
    Residual residual({Model::navier_stokes, {.reynolds = reynolds}, grid, ny});
    const ModeArray rates(grid, y.components());
    ModeArray forces(grid, 1 + 2 * ny);
    EXPECT_TRUE(residual({y, rates}, forces));
    double power = 0;
    for (int i = 1; i <= 2 * ny; ++i) power += grid.mean_product(y.get(i), forces.get(i));
    for (int j = 0; j < 2; ++j) power += DepthBasis::nusselt(j) * forces.get(1 + j)[0].real();
    return power;
  }

  std::mt19937 random{static_cast<unsigned>(GetParam())};
  FourierGrid grid{{9, 7}, 11 + GetParam(), 6 + GetParam()};
  ModeArray y{grid, 2 + 2 * ny};
};

TEST_P(RoughFilm, LosesEnergyToViscosityAndGainsNoneFromAdvection) {
  const double viscous = drain(1e-9);
  EXPECT_GT(viscous, 0);
  EXPECT_NEAR(drain(1000), viscous, 1e-10 * viscous);
}

INSTANTIATE_TEST_SUITE_P(NavierStokes, RoughFilm, testing::Range(0, 4));

}  // namespace
}  // namespace stillfilm
