#include <gtest/gtest.h>

#include "core/allocation_counter.hpp"
#include "simulation/simulation_fixtures.hpp"

namespace stillfilm {
namespace {

// The kernel's polynomials and the cells find the temperature of one flow by unrelated methods.
TEST(Transfer, TheCellsConvergeToTheKernelsTemperatureInThreeDimensions) {
  const auto difference = [](int refinement) {
    Case c = wavy_case();
    c.grid = {24, 20, 5};
    c.film.heat = Heat{.prandtl = 2, .surface = 1, .marangoni = 3, .cells = {10 * refinement, refinement}};
    c.simulation.dt = 0.4 / refinement;
    ClosedLoopSimulation simulation = free_film(c);
    simulation.hold(std::vector{1.0, -1.0, 0.5, 0.0});
    simulation.advance_to(4);
    const std::vector<double> cells = simulation.flow(simulation.snapshot(), false).temperature.values;
    Field kernel =
        Transform(grid_of(c)).to_field(simulation.observation().state(plant_of(c).layout().find("T")));
    EXPECT_GT(std::ranges::max(kernel) - std::ranges::min(kernel), 0.03);
    for (double& surface : kernel) surface += 0.5;
    return largest_difference(kernel, {cells.end() - std::ssize(kernel), cells.end()});
  };
  const double coarse = difference(1), fine = difference(2);
  EXPECT_LT(fine, 5e-4);
  EXPECT_LT(fine, coarse / 2.5);
}

TEST(Transfer, StepsWithoutAllocating) {
  Case c = wavy_case();
  c.film.heat.emplace();
  c.film.solute.emplace();
  ClosedLoopSimulation simulation = under_suction(c);
  const Monitor monitor;
  const auto count = count_allocations([&] { simulation.advance_to(0.5, monitor); });
  EXPECT_EQ(count.value_or(0), 0);
  for (const CarriedScalar& scalar : simulation.scalars())
    EXPECT_LT(std::abs(scalar.cells().imbalance()), 1e-14);
}

TEST(Transfer, APlateOfOddCellsKeepsItsBooks) {
  Case c = wavy_case();
  c.domain.ends = Ends::open;
  c.grid = {71, 1, 4};
  c.initial.waves.resize(1);
  c.actuators.layout.grid = {2, 1};
  c.film.solute = Solute{.cells = {9, 1}};
  ClosedLoopSimulation simulation = under_suction(c, 0.3);
  simulation.advance_to(2);
  const CarriedScalar& solute = simulation.scalars()[0];
  EXPECT_LT(std::abs(solute.cells().imbalance()) + std::abs(solute.twin().imbalance()), 1e-14);
  EXPECT_EQ(solute.field().values.size(), 11 * 71);
}

}  // namespace
}  // namespace stillfilm
