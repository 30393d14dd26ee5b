#include "physics/actuators/jets.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "core/random.hpp"
#include "spectral/lattice.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

/// The Fourier coefficient of exp((cos θ − 1) / width²) over its mean, by the trapezium rule.
double bump_coefficient(int n, double width) {
  const double reach = std::min(pi, 20 * width);
  double weighted = 0;
  double total = 0;
  for (int i = -500; i < 500; ++i) {
    const double angle = reach * i / 500;
    const double bump = std::exp(-2 * std::pow(std::sin(angle / 2) / width, 2));
    weighted += bump * std::cos(n * angle);
    total += bump;
  }
  return weighted / total;
}

TEST(Actuators, ShapeEqualsQuadratureFromVeryNarrowToVeryWide) {
  const FourierGrid grid({20, 10}, 200, 9);
  for (const double width : {1e-9, 3e-5, 4e-5, 1e-3, 0.025, 0.1, 1.0, 30.0, 1e6}) {
    const JetShape shape(grid, {.size = width});
    for (const Mode mode : {Mode{0, 0}, {1, 0}, {-3, 2}, {7, -4}, {99, 1}}) {
      EXPECT_NEAR(shape(mode) * 200, bump_coefficient(mode.n, width) * bump_coefficient(mode.m, width), 1e-13)
          << width << ' ' << mode.n;
    }
  }
}

TEST(Actuators, AJetOfAGivenDiameterIsTheSameRoundJetOnEveryDomain) {
  const double diameter = 2, peak = 4 * std::numbers::ln2 / (pi * diameter * diameter);
  for (const Domain& domain : {Domain{16, 16}, {48, 12}, {12, 32}, {48, 12, Ends::open}}) {
    const FourierGrid grid(domain, 4 * static_cast<int>(domain.length), 4 * static_cast<int>(domain.width));
    Jets jet(grid, std::vector<Point>{{6, 6}}, {.groups = {{.size = {0.1, diameter}}}});
    const Field field = Transform(grid).to_field(jet.spread(std::vector{1.0}));
    const auto at = [&](int x, int z) { return field[4 * z * grid.nx() + 4 * x]; };
    EXPECT_NEAR(at(6, 6), peak, 1e-12);
    EXPECT_NEAR(at(7, 6), peak / 2, 1e-12);
    EXPECT_NEAR(at(6, 7), peak / 2, 1e-12);
    EXPECT_NEAR(at(5, 7), peak / 4, 1e-12);
  }
}

TEST(Actuators, ForceIsTheSumOfTheirBumps) {
  const FourierGrid grid({20, 10}, 40, 37);
  const std::vector<Point> positions = {{1, 2}, {7.3, 2}, {19.5, 8.1}, {1, 2}};
  const std::vector<double> amplitudes = {1, -2, 0.5, 0.25};
  Spectrum f(grid.spectrum_size(), 7.0);
  f = Jets(grid, positions, {.groups = {{.size = 0.7}}}).spread(amplitudes);
  const Field field = Transform(grid).to_field(f);
  const double c = 1 / 0.49;
  for (int j = 0; j < grid.nz(); ++j) {
    for (int i = 0; i < grid.nx(); ++i) {
      double expected = 0;
      for (std::size_t a = 0; a < positions.size(); ++a) {
        expected += amplitudes[a] * std::exp(c * std::cos(2 * pi * (i / 40.0 - positions[a].x / 20)) +
                                             c * std::cos(2 * pi * (j / 37.0 - positions[a].z / 10)));
      }
      ASSERT_NEAR(field[j * 40 + i], expected / (200 * std::pow(std::cyl_bessel_i(0, c), 2)), 1e-13);
    }
  }
}

TEST(PointSeries, SamplesAFieldAtItsGridPoints) {
  for (const int nz : {1, 6, 7}) {
    const FourierGrid grid({20, 10}, 8, nz);
    Random random(1);
    Field field(grid.field_size());
    for (double& value : field) value = random.normal();
    Transform transform(grid);
    const Spectrum spectrum = transform.to_spectrum(field);
    field = transform.to_field(spectrum);
    std::vector<Point> points(grid.field_size());
    for (int i = 0; i < grid.field_size(); ++i) points[i] = {i % 8 * 2.5, (i - i % 8) * 1.25 / nz};
    std::vector<double> values(points.size());
    PointSeries(grid, points).sample(spectrum, values);
    for (std::size_t i = 0; i < values.size(); ++i) EXPECT_NEAR(values[i], field[i], 1e-13);
  }
}

TEST(Lattice, FindsEveryGroupFromShuffledPointsAndSortsModesByTheirPhases) {
  const FourierGrid grid({32, 20}, 9, 8);
  Random random(3);
  for (int trial = 0; trial < 60; ++trial) {
    const auto draw = [&](int count) { return static_cast<int>(random.uniform() * count); };
    const int columns = 1 + draw(4);
    const int rows = 1 + draw(5);
    const int shear = draw(rows);
    const int cell = 1 + draw(3);
    std::vector<Point> points;
    for (int c = 0; c < cell; ++c) {
      const Point origin{32 * random.uniform(), 20 * random.uniform()};
      for (int j = 0; j < rows; ++j) {
        for (int i = 0; i < columns; ++i) {
          const Point at{std::fmod(origin.x + (i + 1.0 * j * shear / rows) * 32 / columns, 32),
                         std::fmod(origin.z + 20.0 * j / rows, 20)};
          points.insert(points.begin() + draw(static_cast<int>(points.size()) + 1), at);
        }
      }
    }
    const Lattice lattice(grid, points);
    ASSERT_EQ(lattice.columns(), columns);
    ASSERT_EQ(lattice.rows(), rows);
    ASSERT_EQ(lattice.shear(), shear);
    for (int i = 0; i < lattice.count(); ++i) {
      const Point origin = points[lattice.point(lattice.cell_point_of(i))];
      const Point shift = lattice.translation(lattice.translation_of(i));
      EXPECT_NEAR(std::remainder(origin.x + shift.x - points[i].x, 32), 0, 1e-12);
      EXPECT_NEAR(std::remainder(origin.z + shift.z - points[i].z, 20), 0, 1e-12);
    }
    const Mode first{draw(9) - 4, draw(7) - 3};
    EXPECT_EQ(lattice.conjugate_class(lattice.class_of(first)), lattice.class_of({-first.n, -first.m}));
    for (const Mode second : grid.modes()) {
      bool in_phase = true;
      for (int t = 0; t < lattice.order(); ++t) {
        const Point shift = lattice.translation(t);
        const double phase = grid.k(first.n - second.n) * shift.x + grid.l(first.m - second.m) * shift.z;
        in_phase = in_phase && std::abs(std::remainder(phase, 2 * pi)) < 1e-9;
      }
      EXPECT_EQ(lattice.class_of(first) == lattice.class_of(second), in_phase);
    }
  }
}

TEST(Lattice, AllowsTypedPositionsButNotAMovedPoint) {
  const FourierGrid grid({32, 32}, 8, 8);
  EXPECT_EQ(Lattice(grid, {{5.333333, 1}, {16, 1}, {26.666667, 1}}).order(), 3);
  EXPECT_EQ(Lattice(grid, {{5.333, 1}, {16, 1}, {26.667, 1}}).order(), 1);
}

TEST(Lattice, CountsCoincidentPointsInTheCell) {
  const FourierGrid grid({32, 32}, 8, 8);
  EXPECT_EQ(Lattice(grid, {{1, 1}, {1, 1}, {17, 1}, {17, 1}}).cell_size(), 2);
  EXPECT_EQ(Lattice(grid, {{1, 1}, {1, 1}, {1, 1}, {17, 1}}).cell_size(), 4);
}

}  // namespace
}  // namespace stillfilm
