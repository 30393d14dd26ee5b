#include <gtest/gtest.h>

#include "../../validation/travelling_wave.hpp"
#include "case/build.hpp"
#include "core/random.hpp"
#include "physics/linear_model.hpp"
#include "simulation/simulation_fixtures.hpp"

namespace stillfilm {
namespace {

Spectrum height_at(const Case& c, double time) {
  ClosedLoopSimulation simulation = free_film(c);
  simulation.advance_to(time);
  return simulation.observation().height();
}

class EveryModel : public testing::TestWithParam<Model> {};

TEST_P(EveryModel, SmallWavesGrowAtTheirLinearRates) {
  Case c = wavy_case(GetParam());
  c.domain = {32, 32};
  c.grid = {6, 4, 6};
  c.initial.waves = {{{1, 0}, 1e-8, 0}, {{1, 1}, 1e-8, 0}, {{2, -1}, 1e-8, 0}, {{0, 1}, 1e-8, 0}};
  // Long enough for each mode's other eigenvalues to die out. Benney's equation has none.
  c.simulation.start = GetParam() == Model::benney ? -2 : -61;
  ClosedLoopSimulation simulation = free_film(c);
  simulation.advance_to(-1);
  const Spectrum before = simulation.observation().height();
  simulation.advance_to(0);

  const FourierGrid grid = grid_of(c);
  const auto linear = kind_of(GetParam()).linear(c.film, 16);
  for (const Wave& wave : c.initial.waves) {
    const int i = grid.index(wave.mode);
    const Complex rate = std::log(simulation.observation().height()[i] / before[i]);
    const Complex expected = linear->spectrum(grid.k(wave.mode.n), grid.l(wave.mode.m))[0];
    EXPECT_LT(std::abs(rate - expected), 1e-4) << wave.mode.n << ", " << wave.mode.m;
  }
}

// Small waves advance exactly, so the steps cannot matter, even through jumps of the jets.
TEST_P(EveryModel, SmallWavesUnderHeldJetsDoNotDependOnTheStep) {
  Case c = wavy_case(GetParam());
  for (Wave& wave : c.initial.waves) wave.amplitude *= 1e-6;
  const auto film_with = [&](double dt) {
    c.simulation.dt = dt;
    ClosedLoopSimulation simulation = free_film(c);
    for (int time = 0; time < 6; ++time) {
      simulation.hold(std::vector{1e-6 * time, -2e-6, 1e-6 * (time % 2), 0.0});
      simulation.advance_to(time);
    }
    return simulation.snapshot();
  };
  const Snapshot long_steps = film_with(1);
  EXPECT_LT(largest_difference(long_steps.h, film_with(0.01).h), 1e-6 * long_steps.sample.rms);
}

TEST_P(EveryModel, TheFlatFilmStaysFlat) {
  Case c = wavy_case(GetParam());
  c.initial.waves.clear();
  const Snapshot end = snapshot_at(under_suction(c), 5);
  EXPECT_LT(end.sample.rms, 1e-14);
  EXPECT_LT(largest_difference(end.q, Field(end.q.size(), 2.0 / 3)), 1e-14);
}

TEST_P(EveryModel, TheMeanHeightFollowsTheInjectedVolume) {
  Case c = wavy_case(GetParam());
  c.initial.waves.push_back({{0, 0}, 0.05, 0});
  const Snapshot end = snapshot_at(under_suction(c), 3);
  double mean = 0;
  for (const double h : end.h) mean += h / static_cast<double>(end.h.size());
  EXPECT_LT(end.sample.injected, -0.005);
  EXPECT_NEAR(mean - 1.05, end.sample.injected, 1e-13);
}

TEST_P(EveryModel, HeldAmplitudesInjectExactlyTheirVolume) {
  const Case c = wavy_case(GetParam());
  ClosedLoopSimulation simulation = free_film(c);
  Random random(5);
  double volume = 0;
  for (int hold = 0; hold < 8; ++hold) {
    const std::vector<double> a = {random.normal(), random.normal(), random.normal(), random.normal()};
    const double duration = 0.01 + 0.5 * random.uniform();
    simulation.hold(a);
    simulation.advance_to(simulation.time() + duration);
    volume += (a[0] + a[1] + a[2] + a[3]) * duration;
  }
  EXPECT_NEAR(simulation.snapshot().sample.mean_h - 1, volume / (24 * 20), 1e-14);
}

TEST_P(EveryModel, ErrorsFallAtSecondOrderInTimeThroughTheSwitchOn) {
  Case c = wavy_case(GetParam());
  c.simulation.tolerance = 1e-9;
  c.simulation.accuracy = 1;
  std::vector<Snapshot> ends;
  for (const double dt : {0.01, 0.005, 0.0025}) {
    c.simulation.dt = dt;
    ends.push_back(snapshot_at(under_suction(c), 1));
  }
  for (const auto field : {&Snapshot::h, &Snapshot::q}) {
    const double ratio = largest_difference(ends[0].*field, ends[1].*field) /
                         largest_difference(ends[1].*field, ends[2].*field);
    EXPECT_NEAR(std::log2(ratio), 2, 0.15);
  }
}

TEST_P(EveryModel, ShiftingAndMirroringTheStartDoesTheSameToTheResult) {
  Case c = wavy_case(GetParam());
  c.grid = {15, 9, 4};
  const Snapshot plain = snapshot_at(free_film(c), 2);
  for (Wave& wave : c.initial.waves) {
    wave.phase += 2 * pi * (wave.mode.n * 4.0 / 15 + wave.mode.m * 2.0 / 9);
    wave.mode.m *= -1;
  }
  const Snapshot moved = snapshot_at(free_film(c), 2);
  for (int j = 0; j < 9; ++j) {
    for (int i = 0; i < 15; ++i)
      EXPECT_NEAR(moved.h[j * 15 + i], plain.h[(11 - j) % 9 * 15 + (i + 4) % 15], 1e-11);
  }
}

TEST_P(EveryModel, AFilmThatIsEvenInZEqualsTheTwoDimensionalOne) {
  Case c = wavy_case(GetParam());
  c.initial.waves.resize(1);
  const Snapshot wide = snapshot_at(free_film(c), 2);
  c.grid.nz = 1;
  c.actuators.layout.grid = {2, 1};
  EXPECT_LT(largest_difference(snapshot_at(free_film(c), 2).h, wide.h), 1e-12);
}

INSTANTIATE_TEST_SUITE_P(Simulation, EveryModel,
                         testing::Values(Model::navier_stokes, Model::weighted_residual, Model::benney,
                                         Model::second_order));

TEST(SimulationHeavy, StepsOnFewerPointsAcrossChangeNothing) {
  long narrow_steps = 0, steps = 0;
  // The first film is smooth at first and then outgrows half the grid; the second has harmonics far apart.
  for (const Wave oblique : {Wave{{1, 1}, 2e-3, 1}, Wave{{1, 2}, 0.02, 1}}) {
    Case c = wavy_case();
    c.domain.width = 40;
    c.grid = {24, 33, 4};
    c.initial.waves = {{{1, 0}, 0.1, 0}, oblique, {{2, -1}, 0.02, 0}};
    c.simulation.start = 0;
    c.simulation.accuracy = 1e-5;
    // This many points have no narrower grid.
    Case whole = c;
    whole.grid.nz = 23;
    const Spectrum exact = grid_of(c).resample(height_at(whole, 15), grid_of(whole));
    ClosedLoopSimulation halved = free_film(c);
    halved.advance_to(15);
    EXPECT_LT(largest_difference(Transform(grid_of(c)).to_field(exact),
                                 Transform(grid_of(c)).to_field(halved.observation().height())),
              1e-5);
    narrow_steps += halved.statistics().narrow_steps;
    steps += halved.statistics().steps;
  }
  EXPECT_GT(narrow_steps, 10);
  EXPECT_LT(narrow_steps, steps);
}

TEST(NavierStokesHeavy, ErrorsFallSpectrallyWithThePolynomials) {
  Case c = wavy_case();
  c.simulation.tolerance = 1e-12;
  c.simulation.accuracy = 1;
  c.simulation.dt = 0.01;
  const auto film_with = [&](int ny) {
    c.grid.ny = ny;
    return snapshot_at(free_film(c), 1).h;
  };
  const Field exact = film_with(14);
  double last = largest_difference(film_with(3), exact);
  for (const int ny : {5, 7, 9}) {
    const double error = largest_difference(film_with(ny), exact);
    EXPECT_LT(error, last / 10) << ny;
    last = error;
  }
}

// Uniform blowing lifts a flat film exactly: h = 1 + f t.
TEST(NavierStokes, UniformBlowingLiftsTheFilmEvenly) {
  Case c = wavy_case();
  c.initial.waves.clear();
  c.actuators = {.layout = {{1, 1}}, .width = 1e7};
  ClosedLoopSimulation simulation = free_film(c);
  simulation.hold(std::vector{0.1 * 24 * 20});
  simulation.advance_to(1);
  EXPECT_LT(largest_difference(simulation.snapshot().h, Field(16 * 12, 1.2)), 1e-10);
}

TEST(NavierStokesHeavy, TheSaturatedWaveIsThatOfFiniteElements) {
  const SettledWave wave = travelling_wave({}, 400);
  EXPECT_NEAR(wave.speed, 1.8026, 2e-4);
  EXPECT_NEAR(wave.max_h, 1.5616, 2e-4);
  EXPECT_NEAR(wave.min_h, 0.5565, 2e-4);
}

TEST(NavierStokesHeavy, GivesTheWaveOfMalamataris) {
  const SettledWave wave = travelling_wave(malamataris_case(), 400);
  EXPECT_NEAR(wave.speed, 1.615, 0.02 * 1.615);
  EXPECT_NEAR(wave.max_h, 1.140, 0.02);
  EXPECT_NEAR(wave.min_h, 0.720, 0.02);
}

}  // namespace
}  // namespace stillfilm
