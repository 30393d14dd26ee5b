#include "analysis/closed_loop/closed_loop.hpp"

#include <gtest/gtest.h>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "physics/actuators/jets.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

// Every mode and every actuator in one matrix: no classes, mirror images or diagonalising.
double dense_closed_loop_growth(const Case& c, const FieldLaw& law) {
  const FourierGrid grid = grid_of(c);
  const auto model = kind_of(c.simulation.model).linear(c.film, c.grid.ny);
  const std::vector<Point> positions = actuator_positions(c);
  const JetShape shape(grid, {.size = c.actuators.width});
  const int states = model->states();
  const int size = (2 * grid.max_n() + 1) * (2 * grid.max_m() + 1) * states;
  ComplexMatrix a = ComplexMatrix::Zero(size, size);
  ComplexMatrix b(size, positions.size());
  ComplexMatrix gain(positions.size(), size);
  int first = 0;
  for (int n = -grid.max_n(); n <= grid.max_n(); ++n) {
    for (int m = -grid.max_m(); m <= grid.max_m(); ++m, first += states) {
      const ModeSystem system = model->mode(grid.k(n), grid.l(m));
      a.block(first, first, states, states) = system.a;
      for (int i = 0; i < positions.size(); ++i) {
        const double phase = grid.k(n) * positions[i].x + grid.l(m) * positions[i].z;
        b.block(first, i, states, 1) = system.b * std::polar(shape({n, m}), -phase);
        gain.block(i, first, 1, states) = law.row(i, {n, m}, system);
      }
    }
  }
  return eigenvalues(a + b * gain)[0].real();
}

class ClosedLoopAgainstDense : public testing::TestWithParam<std::vector<std::string>> {};

TEST_P(ClosedLoopAgainstDense, HasTheSameGrowth) {
  std::vector<std::string> settings = {"grid.nx=8", "grid.nz=6", "grid.ny=3"};
  settings.insert(settings.end(), GetParam().begin(), GetParam().end());
  const Case c = parse_case("", settings);
  const FieldLaw law = design_law(request_of(c)).linear.value();
  const ModalFilm film(plant_of(c));
  const double exact = dense_closed_loop_growth(c, law);
  for (const int dense_size : {0, 2}) {
    const auto found = closed_loop_eigenvalues(film, law, rig_of(c), {.dense_size = dense_size});
    EXPECT_NEAR(found.at(0).value.real(), exact, 1e-7) << "dense size " << dense_size;
  }
}

const std::vector<std::vector<std::string>> closed_loop_cases = {
    {"actuators.grid=[2,4]"},
    {"actuators.grid=[2,2]"},
    {"actuators.grid=[4,2]", "actuators.stagger=z", "control.flux=measured"},
    {"actuators.grid=[2,3]", "actuators.pattern=random"},
    {"actuators.grid=[2,2]", "actuators.pattern=perturbed", "control.model=navier-stokes",
     "film.reynolds=20"},
    {"actuators.positions=[[1,2],[17,18],[5,9],[21,25]]", "film.angle_deg=100"},
    {"actuators.positions=[[3,4]]"},
    {"actuators.positions=[[3,4],[3,4],[20,11]]", "control.model=benney"},
    {"actuators.grid=[3,3]", "control.model=second-order", "control.flux=measured"},
    {"actuators.grid=[3,3]", "simulation.model=benney", "control.flux=measured", "grid.nx=13", "grid.nz=9"},
    {"actuators.grid=[3,2]", "actuators.pattern=random", "simulation.model=weighted-residual", "grid.nx=14",
     "control.law=proportional", "control.gain=300", "control.offset=5"},
    {"actuators.grid=[3,3]", "control.law=proportional", "control.gain=-2"},
    {"actuators.grid=[5,1]", "grid.nz=1", "grid.nx=24", "control.law=proportional", "control.offset=1"},
};

INSTANTIATE_TEST_SUITE_P(Layouts, ClosedLoopAgainstDense, testing::ValuesIn(closed_loop_cases));

TEST(ModalFilm, MirrorsModesIntoEveryQuadrant) {
  const Case c = parse_case("", {"grid.nx=8", "grid.nz=8"});
  const ModalFilm film(plant_of(c));
  const auto model = kind_of(c.simulation.model).linear(c.film, c.grid.ny);
  for (const Mode mode : {Mode{2, -1}, Mode{-2, 1}, Mode{-2, -1}, Mode{0, -3}, Mode{-3, 0}}) {
    const ModeSystem direct = model->mode(film.grid().k(mode.n), film.grid().l(mode.m));
    const auto [system, block, b, d] = film(mode);
    EXPECT_TRUE(system.a.isApprox(direct.a, 1e-9));
    EXPECT_TRUE(system.b.isApprox(direct.b, 1e-9));
    EXPECT_TRUE((block.vectors * block.poles.asDiagonal() * block.inverse).isApprox(direct.a, 1e-9));
  }
}

}  // namespace
}  // namespace stillfilm
