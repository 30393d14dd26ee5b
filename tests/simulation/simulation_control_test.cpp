#include <gmock/gmock.h>

#include "core/allocation_counter.hpp"
#include "core/threads.hpp"
#include "simulation/simulation_fixtures.hpp"

namespace stillfilm {
namespace {

using testing::HasSubstr;

std::vector<std::string> warnings_until(const Case& c, double end) {
  std::vector<std::string> warnings;
  free_film(c).advance_to(end, {.warn = [&](const std::string& w) { warnings.push_back(w); }});
  return warnings;
}

std::string breakdown_of(ClosedLoopSimulation& simulation, double end) {
  try {
    simulation.advance_to(end);
  } catch (const Breakdown& error) {
    EXPECT_GT(simulation.snapshot().sample.min_h, 0);
    return error.what();
  }
  return "no breakdown";
}

TEST(Simulation, ContinuesBitForBitFromAStopAfterAnyStep) {
  for (const double interval : {0.0, 0.25}) {
    const Case c = wavy_case();
    ClosedLoopSimulation unbroken = under_suction(c, 20, interval);
    unbroken.advance_to(1);

    NamedArrays state = under_suction(c, 20, interval).state();
    for (bool done = false; !done;) {
      ClosedLoopSimulation piece = under_suction(c, 20, interval);
      piece.restore(state);
      try {
        piece.advance_to(1, {.stop_requested = [] { return true; }});
        done = true;
      } catch (const Interrupted&) {
        piece.snapshot();
      }
      state = piece.state();
    }
    unbroken.snapshot();
    EXPECT_EQ(state, unbroken.state());
  }
}

TEST(Simulation, GivesTheSameBitsOnAnyNumberOfThreads) {
  Case c = wavy_case();
  c.grid.nx = 32;
  set_threads(3);
  const Snapshot shared = snapshot_at(under_suction(c), 0.3);
  set_threads(1);
  EXPECT_EQ(shared.h, snapshot_at(under_suction(c), 0.3).h);
}

TEST(Simulation, StepsWithoutAllocating) {
  if (!count_allocations([] {})) GTEST_SKIP() << "allocations cannot be counted in this build";
  ASSERT_GT(count_allocations([] { wavy_case(); }), 0);
  for (const Model model :
       {Model::navier_stokes, Model::weighted_residual, Model::benney, Model::second_order}) {
    Case c = wavy_case(model);
    c.grid.nx = 48;
    c.grid.nz = 32;
    c.control.flux.reset();
    ClosedLoopSimulation simulation(setup_of(c), design_law(request_of(c)).chain);
    const Monitor monitor;
    EXPECT_EQ(count_allocations([&] { simulation.advance_to(0.55, monitor); }), 0);
  }
}

TEST(Simulation, ShortensAStepThatIsTooLong) {
  ClosedLoopSimulation simulation = free_film(wavy_case());
  simulation.hold(std::vector{0.01, 0.0, 0.0, 0.0});
  simulation.advance_to(20);
  const long before = simulation.statistics().halvings;
  simulation.hold(std::vector{10.0, -10.0, 5.0, 0.0});
  simulation.advance_to(21);
  EXPECT_GT(simulation.statistics().halvings, before);
}

TEST(Simulation, AStiffLawNeedsNoShortSteps) {
  Case c = wavy_case(Model::weighted_residual);
  for (Wave& wave : c.initial.waves) wave.amplitude /= 100;
  ClosedLoopSimulation simulation = under_suction(c, 6000);
  simulation.advance_to(10);
  // The law alone relaxes the film under a jet in 0.008.
  EXPECT_LT(simulation.statistics().steps, 400);
  c.simulation.dt = 0.002;
  EXPECT_NEAR(simulation.snapshot().sample.rms / snapshot_at(under_suction(c, 6000), 10).sample.rms, 1, 3e-3);
}

TEST(Simulation, AGivenStepIsTheLongest) {
  Case c = wavy_case();
  c.initial.waves.clear();
  const auto steps = [&] {
    ClosedLoopSimulation simulation = free_film(c);
    simulation.advance_to(19);
    return simulation.statistics().steps;
  };
  EXPECT_LT(steps(), 30);
  c.simulation.dt_given = true;
  EXPECT_GE(steps(), 200);
}

TEST(Simulation, ClipsAmplitudesToTheLimit) {
  Case c = wavy_case();
  c.actuators.limit = 0.01;
  const std::vector<double> amplitudes = snapshot_at(under_suction(c), 0.5).amplitudes;
  EXPECT_EQ(std::max(std::ranges::max(amplitudes), -std::ranges::min(amplitudes)), 0.01);
}

TEST(Simulation, TheCostIsTheIntegralOfWhatSnapshotsShow) {
  Case c = wavy_case();
  c.control.weight = 0.3;
  c.simulation.dt = 0.02;
  ClosedLoopSimulation simulation = under_suction(c);
  double integral = 0;
  for (int i = 0; i <= 50; ++i) {
    simulation.advance_to(0.02 * i);
    const Snapshot now = simulation.snapshot();
    double rate = 0.7 * 4 * std::pow(now.sample.effort, 2);
    for (int p = 0; p < now.h.size(); ++p) {
      rate += 0.3 * (std::pow(now.h[p] - 1, 2) + std::pow(now.q[p] - 2.0 / 3, 2)) * 24 * 20 / (16 * 12);
    }
    integral += (i % 50 == 0 ? 0.01 : 0.02) * rate;
  }
  EXPECT_NEAR(simulation.snapshot().sample.cost / integral, 1, 1e-3);
}

TEST(Simulation, WarnsOnceOfACoarseGridAndNamesIt) {
  Case c = wavy_case();
  c.grid = {48, 32, 5};
  EXPECT_THAT(warnings_until(c, 1), testing::IsEmpty());
  c.grid = {8, 32, 5};
  EXPECT_THAT(warnings_until(c, 3), testing::ElementsAre(HasSubstr("grid.nx = 8")));
  c.grid = {32, 6, 5};
  EXPECT_THAT(warnings_until(c, 3), testing::ElementsAre(HasSubstr("grid.nz = 6")));
}

TEST(Simulation, SaysThatBenneysEquationBlowsUp) {
  Case c = wavy_case(Model::benney);
  c.film.reynolds = 12;
  c.grid.nx = 32;
  ClosedLoopSimulation simulation = free_film(c);
  EXPECT_THAT(breakdown_of(simulation, 50), HasSubstr("Benney equation blew up"));
}

TEST(Simulation, SaysThatSuctionRupturedTheFilm) {
  ClosedLoopSimulation simulation = free_film(wavy_case(Model::weighted_residual));
  simulation.hold(std::vector<double>(4, -100));
  EXPECT_THAT(breakdown_of(simulation, 5),
              testing::AllOf(HasSubstr("ruptured"), HasSubstr("actuators.limit")));
}

TEST(Simulation, StartsFromAnotherGridAndModel) {
  Case c = wavy_case();
  ClosedLoopSimulation source = free_film(c);
  source.advance_to(0);
  const Snapshot coarse = source.snapshot();
  c.grid = {32, 12, 6};
  for (const Model model : {Model::navier_stokes, Model::weighted_residual}) {
    c.simulation.model = model;
    ClosedLoopSimulation simulation = free_film(c);
    EXPECT_THROW(simulation.restore(source.state()), InputError);
    simulation.start_from(source.state(), plant_of(wavy_case()));
    const Snapshot fine = simulation.snapshot();
    for (int p = 0; p < coarse.h.size(); ++p) {
      EXPECT_NEAR(fine.h[2 * p], coarse.h[p], 1e-14);
      EXPECT_NEAR(fine.q[2 * p], coarse.q[p], 1e-14);
    }
  }
}

TEST(Simulation, NoiseHasItsRmsAndDependsOnTheSeedAloneAmongFineGrids) {
  Case c = wavy_case(Model::weighted_residual);
  c.initial = {.waves = {}, .noise = 0.01, .seed = 4};
  c.grid = {24, 20};
  const Snapshot first = free_film(c).snapshot();
  EXPECT_NEAR(first.sample.rms, 0.01, 1e-15);
  c.grid = {48, 40};
  EXPECT_NEAR(free_film(c).snapshot().h[0], first.h[0], 1e-15);
  c.initial.seed = 5;
  EXPECT_GT(std::abs(free_film(c).snapshot().h[0] - first.h[0]), 1e-5);
}

}  // namespace
}  // namespace stillfilm
