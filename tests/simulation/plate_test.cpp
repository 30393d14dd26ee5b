#include "physics/plate/plate.hpp"

#include <gtest/gtest.h>

#include "core/allocation_counter.hpp"
#include "simulation/simulation_fixtures.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

Case plate_case(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"domain.ends=open", "simulation.start=0"});
  return parse_case("", settings);
}

/// h − 1 on the plate at each whole time, after a pulse of height 1e-6 at x = 15. The box is so many times
/// longer beyond the plate than it need be.
std::vector<Field> pulse_history(const Case& c, int fringes, int end) {
  SimulationSetup setup = setup_of(c);
  FourierGrid& grid = setup.rig.plant.grid;
  grid = grid.in_box(c.grid.nx + fringes * (grid.nx() - c.grid.nx));
  Field pulse;
  for (const Point point : grid.points()) pulse.push_back(1e-6 * std::exp(-std::pow((point.x - 15) / 3, 2)));
  setup.film = {Transform(grid).to_spectrum(pulse), Spectrum(grid.spectrum_size())};
  ClosedLoopSimulation simulation(setup, open_chain(setup.rig));
  Transform transform(grid);
  std::vector<Field> history;
  for (int t = 1; t <= end; ++t) {
    simulation.advance_to(t);
    history.push_back(transform.to_shown(simulation.observation().height()));
  }
  return history;
}

class PulseOnAPlate : public testing::TestWithParam<const char*> {};

TEST_P(PulseOnAPlate, LeavesForGoodWhateverTheFringe) {
  const std::string model = GetParam();
  const Case c =
      plate_case({"domain.length=120", "grid.nz=1", "grid.nx=128", "grid.ny=4", "simulation.model=" + model,
                  model == "benney" ? "film.reynolds=3" : "film.reynolds=12"});
  const std::vector<Field> history = pulse_history(c, 1, 500), doubled = pulse_history(c, 2, 200);
  const Field flat(c.grid.nx);
  double at_outlet = 0, returned = 0, changed = 0;
  for (const Field& h : history) at_outlet = std::max(at_outlet, std::abs(h.back()));
  for (const Field& h : std::span(history).subspan(300))
    returned = std::max(returned, largest_difference(h, flat));
  for (int t = 0; t < doubled.size(); ++t)
    changed = std::max(changed, largest_difference(history[t], doubled[t]));
  EXPECT_GT(at_outlet, 1e-6);
  EXPECT_LT(returned, 1e-6 * at_outlet);
  EXPECT_LT(changed, 1e-6 * at_outlet);
}

INSTANTIATE_TEST_SUITE_P(EachModel, PulseOnAPlate,
                         testing::Values("navier-stokes", "weighted-residual", "benney", "second-order"));

TEST(Plate, StepsUnderItsLawWithoutAllocating) {
  if (!count_allocations([] {})) GTEST_SKIP() << "allocations cannot be counted in this build";
  const Case c = plate_case({"domain.length=60", "grid.nz=4", "grid.ny=3", "inlet.noise=1e-3",
                             "actuators.grid=[1,3]", "sensors.positions=[[5,4],[5,20]]"});
  ClosedLoopSimulation simulation(setup_of(c), design_law(request_of(c)).chain);
  const Monitor monitor;
  simulation.advance_to(1.5, monitor);
  EXPECT_EQ(count_allocations([&] { simulation.advance_to(5, monitor); }), 0);
}

}  // namespace
}  // namespace stillfilm
