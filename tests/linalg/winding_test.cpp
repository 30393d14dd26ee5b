#include "linalg/winding.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "core/random.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

/// Of Π (z − zero) / Π (z − pole) round the unit circle, from 16 even angles and those of the poles.
int turns_round_circle(const std::vector<Complex>& zeros, const std::vector<Complex>& poles = {}) {
  std::vector<double> angles;
  for (int i = -8; i <= 8; ++i) angles.push_back(pi * i / 8);
  for (const Complex pole : poles) angles.push_back(std::arg(pole));
  const auto logarithms = [&](const std::vector<double>& places) {
    std::vector<Complex> values;
    for (const double angle : places) {
      Complex product = 1;
      for (const Complex zero : zeros) product *= std::polar(1.0, angle) - zero;
      for (const Complex pole : poles) product /= std::polar(1.0, angle) - pole;
      values.push_back(std::log(product));
    }
    return values;
  };
  return winding_along(logarithms, angles, 1).turns();
}

TEST(Winding, CountsZerosHoweverNearThePathTheyAre) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<Complex> zeros;
    int inside = 0;
    for (int i = 0; i < 6; ++i) {
      const double offset = std::pow(10, -1 - 8 * random.uniform()) * (random.uniform() < 0.5 ? -1 : 1);
      zeros.push_back(std::polar(1 + offset, 2 * pi * random.uniform()));
      inside += offset < 0 ? 1 : 0;
    }
    EXPECT_EQ(turns_round_circle(zeros), inside) << seed;
  }
}

TEST(Winding, FindsADoubleZeroMidwayBetweenTwoSamples) {
  for (const double radius : {1 - 1e-6, 1 + 1e-6}) {
    const Complex zero = std::polar(radius, pi / 16);
    EXPECT_EQ(turns_round_circle({zero, zero}), radius < 1 ? 2 : 0);
  }
}

TEST(Winding, FindsAZeroThatHidesOppositeAPole) {
  EXPECT_EQ(turns_round_circle({std::polar(1 - 1e-6, 0.2)}, {std::polar(1 + 1e-6, 0.200001)}), 1);
}

TEST(Winding, RefusesRoundOff) {
  Random random(1);
  const auto noise = [&](const std::vector<double>& places) {
    std::vector<Complex> values(places.size());
    for (Complex& value : values) value = {random.normal(), 2 * pi * random.uniform()};
    return values;
  };
  EXPECT_THROW(winding_along(noise, {0, 0.3, 0.5, 1}, 0.4), NumericalError);
}

}  // namespace
}  // namespace stillfilm
