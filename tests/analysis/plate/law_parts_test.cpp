#include "analysis/plate/law_parts.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "physics/plate/plate.hpp"

namespace stillfilm {
namespace {

// The law feeds its own amplitudes back through two equal resonances, whose multipliers have this modulus.
TEST(ClosedFilter, JudgesAResonanceFarNarrowerThanItsAngles) {
  const Plant plant =
      as_open_plate({Model::weighted_residual, {}, FourierGrid({40, 32, Ends::open}, 32, 1), 4});
  const ActuatorSet jets{.groups = {{.size = {0.1, 6}}}};
  const PlateStretch plate(plant, plant.grid.shown().length(), jets, 0, {});
  const PlateLoop loop(plate, {{20, 0}}, jets, {.positions = {{5, 0}}}, {.interval = 1}, 1, 0);
  const Matrix nothing = Matrix::Zero(1, 1);
  for (const double place : {30.0, 30.1, 30.25, 30.5, 30.77}) {
    for (const double modulus : {0.99, 1 - 1e-5, 1 + 1e-5, 1.01}) {
      const double b = -2 * modulus * std::cos(2 * pi * place / loop.angles()), c = modulus * modulus;
      LawPart law{.cancel = nothing, .echo = nothing, .dead = Vector::Zero(1)};
      law.own = -(Matrix(1, 5) << 0, 2 * b, b * b + 2 * c, 2 * b * c, c * c).finished();
      EXPECT_EQ(closed_filter(loop, 0, law, nothing).has_value(), modulus < 1) << place << ' ' << modulus;
    }
  }
}

}  // namespace
}  // namespace stillfilm
