#include "control/design/lqr_design.hpp"

#include <gmock/gmock.h>

#include "case/build.hpp"
#include "control/dense_film.hpp"
#include "core/random.hpp"
#include "physics/surface_inputs.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

using DesignKeys = std::vector<std::string>;

Case small_design_case(const DesignKeys& keys) {
  DesignKeys all = {"grid.nx=8", "grid.nz=7", "grid.ny=3"};
  const auto lists_positions = [](const std::string& key) { return key.starts_with("actuators.positions"); };
  if (std::ranges::none_of(keys, lists_positions)) all.emplace_back("actuators.grid=[4,4]");
  all.insert(all.end(), keys.begin(), keys.end());
  return parse_case("", all);
}

/// Moves the growing poles that no input reaches to the left, which changes no optimal gain on the rest.
/// Returns the modes that hold them.
std::vector<Mode> damp_unreachable_poles(DenseFilm& film) {
  const Eigensystem left = eigensystem(film.a.adjoint());
  std::vector<Mode> found;
  for (int first = 0; left.values[first].real() > -1e-10; ++first) {
    std::vector<int> equal;
    for (int j = 0; j < left.values.size(); ++j) {
      if (std::abs(left.values[j] - left.values[first]) < 1e-10) equal.push_back(j);
    }
    if (equal[0] != first) continue;
    const ComplexMatrix space = left.vectors(Eigen::indexing::all, equal);
    const ComplexMatrix reach = film.b.adjoint() * space;
    const Eigensystem mixes = hermitian_eigensystem(reach.adjoint() * reach);
    if (mixes.values[0].real() > 1e-13 * film.b.squaredNorm()) continue;
    const ComplexVector hidden = (space * mixes.vectors.col(0)).normalized();
    film.a -= (0.77 + left.values[first].real()) * hidden * hidden.adjoint();
    Eigen::Index largest = 0;
    hidden.cwiseAbs().maxCoeff(&largest);
    const Mode mode = film.modes[largest / film.states];
    found.push_back({std::abs(mode.n), std::abs(mode.m)});
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void expect_dense_gain(const Case& c, double tolerance) {
  const Design design = request_of(c).lqr_gain({});
  DenseFilm film(c, c.control.model);
  EXPECT_EQ(design.uncontrollable_modes, damp_unreachable_poles(film));
  const ComplexMatrix expected = film.optimal_gain();
  EXPECT_LT((film.matrix_of(design.gain) - expected).norm() / expected.norm(), tolerance);
  EXPECT_LT(design.riccati_residual, 1e-8);
}

TEST(Design, GivesTheReferenceGain) {
  const Design design = request_of(Case{}).lqr_gain({});
  Transform transform(design.gain.grid());
  const Field h = transform.to_field(design.gain.spectrum(0, 0));
  const Field q = transform.to_field(design.gain.spectrum(0, 1));
  const std::vector<std::tuple<int, int, double, double>> reference = {
      {2, 2, -0.672113, -0.356203}, {1, 2, 0.093377, -0.109055},  {3, 2, 0.097595, -0.182664},
      {0, 2, -0.027300, -0.050528}, {2, 4, -0.618070, -0.102253}, {2, 18, -0.359394, -0.021083}};
  for (const auto& [x, z, gain_h, gain_q] : reference) {
    EXPECT_NEAR(h[2 * z * 64 + 2 * x], gain_h, 1e-6);
    EXPECT_NEAR(q[2 * z * 64 + 2 * x], gain_q, 1e-6);
  }
  EXPECT_LT(design.riccati_residual, 1e-12);
  EXPECT_TRUE(design.uncontrollable_modes.empty());
}

TEST(Design, LatticesGiveTheDenseGain) {
  for (const DesignKeys& keys : std::vector<DesignKeys>{
           {},
           {"actuators.grid=[3,4]", "actuators.stagger=x", "domain.width=24"},
           {"actuators.grid=[4,2]", "actuators.stagger=z"},
           {"actuators.positions=[[1,1],[13.8,7.4],[26.6,13.8],[7.4,20.2],[20.2,26.6]]"},
           {"actuators.grid=[12,9]"},
           {"grid.nx=31", "grid.nz=1", "actuators.grid=[3,1]"},
           {"film.angle_deg=90"},
           {"film.angle_deg=150", "actuators.grid=[4,7]"},
           {"actuators.width=1e-5"},
           {"control.weight=1e-5"},
           {"control.weight=0.9999"},
           {"control.model=benney"},
           {"control.model=second-order"},
           {"control.model=navier-stokes", "grid.nx=5", "grid.nz=5", "actuators.grid=[2,3]"}}) {
    SCOPED_TRACE(testing::PrintToString(keys));
    const Case c = small_design_case(keys);
    EXPECT_EQ(Lattice(grid_of(c), actuator_positions(c)).cell_size(), 1);
    expect_dense_gain(c, 1e-8);
  }
}

TEST(Design, GroupsOnSeveralInputsGiveTheDenseGain) {
  // Only in the second do the translations of the points keep their groups.
  for (const auto& [positions, drives] :
       {std::pair<std::string, std::vector<int>>{"[[2,3],[2,19],[18,3],[18,19]]", {0, 0, 1, 1}},
        {"[[2,3],[18,19],[7,9],[23,25],[9,2],[25,18]]", {0, 0, 1, 1, 2, 2}}}) {
    for (const double lag : {0.0, 0.7}) {
      const Case c = small_design_case(
          {"actuators.positions=" + positions, "control.model=second-order", "grid.nx=5", "grid.nz=3"});
      Rig rig = rig_of(c);
      rig.plant = rig.plant.under(Model::second_order);
      rig.plant.inputs = surface_inputs();
      rig.actuators = {
          .groups = {{.input = 0, .lag = lag}, {.input = 3, .lag = lag}, {.input = 1, .lag = lag}},
          .drives = drives};
      rig.actuators.groups.resize(drives.back() + 1);
      const Design design = design_gain(*design_system(rig.plant, rig.actuators, rig.objective),
                                        {rig.plant, rig.actuators, 0.5}, rig.jets);

      DenseFilm film(c, Model::second_order);
      const long own = film.states, size = film.states = design.conditions.states(),
                 modes = std::ssize(film.modes);
      film.a.setZero(modes * size, modes * size);
      film.b.setZero(modes * size, film.b.cols());
      film.q = film.a;
      for (long j = 0; j < modes; ++j) {
        film.q.diagonal().segment(j * size, 2).setConstant(0.5 * rig.plant.grid.area());
        for (int group = 0; group < rig.actuators.count(); ++group) {
          const int input = rig.actuators.groups[group].input;
          const ModeSystem system = rig.plant.linear()->mode(rig.plant.grid.k(film.modes[j].n),
                                                             rig.plant.grid.l(film.modes[j].m), input);
          film.a.block(j * size, j * size, own, own) = system.a;
          const long pump = j * size + own + group;
          if (lag > 0) film.a.block(j * size, pump, own, 1) = system.b;
          if (lag > 0) film.a(pump, pump) = -1 / lag;
          for (int i = 0; i < film.b.cols(); ++i) {
            if (drives[i] == group && lag > 0) film.b(pump, i) = film.wall(j, i) / lag;
            if (drives[i] == group && lag == 0)
              film.b.block(j * size, i, own, 1) = film.wall(j, i) * system.b;
          }
        }
      }
      EXPECT_EQ(design.uncontrollable_modes, damp_unreachable_poles(film));
      const ComplexMatrix expected = film.optimal_gain();
      // Pumps with the same pole are moved apart by parts in 10⁴.
      EXPECT_LT((film.matrix_of(design.gain) - expected).norm() / expected.norm(), lag > 0 ? 1e-3 : 1e-7)
          << positions << lag;
    }
  }
}

// These reach the shorter unstable waves so weakly that round-off in the dense solve itself is about 1e-8.
TEST(Design, VeryWideActuatorsGiveTheDenseGain) {
  expect_dense_gain(small_design_case({"actuators.width=1.5"}), 1e-6);
}

TEST(Design, OtherLayoutsGiveTheDenseGain) {
  const std::string scattered = "actuators.pattern=random";
  for (const DesignKeys& keys :
       std::vector<DesignKeys>{{scattered},
                               {"actuators.pattern=perturbed", "actuators.grid=[2,2]"},
                               {"actuators.grid=[4,3]", "actuators.stagger=x"},
                               {"actuators.positions=[[3,4],[3,4],[20,9],[11,25]]"},
                               {scattered, "grid.nx=32", "grid.nz=1", "actuators.grid=[3,1]"},
                               {scattered, "film.angle_deg=150"},
                               {scattered, "actuators.width=1.5"},
                               {scattered, "control.weight=1e-5"},
                               {scattered, "control.weight=0.9999"},
                               {scattered, "control.model=benney"},
                               {scattered, "control.model=navier-stokes", "grid.nx=5", "grid.nz=5"}}) {
    SCOPED_TRACE(testing::PrintToString(keys));
    const Case c = small_design_case(keys);
    EXPECT_GT(Lattice(grid_of(c), actuator_positions(c)).cell_size(), 1);
    expect_dense_gain(c, 1e-6);
  }
}

TEST(Design, NamesUnreachableModesAndIsOptimalOnTheRest) {
  for (const DesignKeys& keys :
       std::vector<DesignKeys>{{"actuators.grid=[4,2]"},
                               {"actuators.grid=[2,2]", "actuators.stagger=x"},
                               {"actuators.grid=[1,1]"},
                               {"actuators.positions=[[3,4],[3,4]]"},
                               {"actuators.positions=[[3,4],[10,4],[24,20]]"},
                               {"actuators.grid=[4,2]", "film.angle_deg=150"},
                               {"actuators.positions=[[3,4],[10,4],[24,20]]", "film.angle_deg=150"},
                               {"actuators.positions=[[3,4],[10,4],[24,20]]", "film.angle_deg=150",
                                "control.model=navier-stokes", "grid.nx=3", "grid.nz=5"}}) {
    SCOPED_TRACE(testing::PrintToString(keys));
    const Case c = small_design_case(keys);
    std::string warning;
    request_of(c).lqr_gain({.warn = [&](const std::string& message) { warning = message; }});
    EXPECT_THAT(warning, testing::HasSubstr("(1,1)"));
    expect_dense_gain(c, 1e-6);
  }
}

TEST(Design, ActuatorsTooWideToMakeWavesReachOnlyTheMean) {
  const Design design = request_of(small_design_case({"actuators.width=1e4"})).lqr_gain({});
  EXPECT_EQ(design.uncontrollable_modes, (std::vector<Mode>{{1, 0}, {1, 1}, {2, 0}, {2, 1}, {3, 0}}));
  EXPECT_LT(design.gain.weight(0, 0, {0, 0}).real(), 0);
}

TEST(Design, LowRankRouteGivesTheLatticeGain) {
  const Case lattice = small_design_case({"grid.nx=32", "grid.nz=24"});
  Case moved = lattice;
  moved.actuators.layout.positions = actuator_positions(lattice);
  moved.actuators.layout.positions[5].x += 4e-6;  // Just too far to count as on the lattice.
  const Gain fast = request_of(lattice).lqr_gain({}).gain;
  const Gain general = request_of(moved).lqr_gain({}).gain;
  ASSERT_EQ(general.lattice().order(), 1);
  Transform transform(fast.grid());
  for (const int actuator : {0, 10, 15}) {
    for (int s = 0; s < 2; ++s) {
      const Field expected = transform.to_field(fast.spectrum(actuator, s));
      EXPECT_THAT(transform.to_field(general.spectrum(actuator, s)),
                  testing::Pointwise(testing::DoubleNear(1e-6), expected));
    }
  }
}

TEST(DesignHeavy, AnyGainThatIsReturnedStabilises) {
  Random random(7);
  const auto between = [&](double low, double high) { return low * std::pow(high / low, random.uniform()); };
  int designed = 0;
  for (int trial = 0; trial < 40; ++trial) {
    Case c = small_design_case({});
    c.film = {between(1, 100), between(0.005, 0.1), between(0.2, 3)};
    c.domain = {between(10, 60), between(10, 60)};
    c.actuators.width = between(0.01, 2);
    c.actuators.layout = {.grid = {1 + trial % 4, 7},
                          .pattern = trial % 2 == 0 ? Pattern::regular : Pattern::random};
    c.control.model = trial % 3 == 0 ? Model::benney : Model::weighted_residual;
    c.control.weight = 1 / (1 + between(1e-4, 1e4));
    const Design design = request_of(c).lqr_gain({});
    if (!design.uncontrollable_modes.empty()) continue;
    const DenseFilm film(c, c.control.model);
    EXPECT_LT(eigenvalues(film.a + film.b * film.matrix_of(design.gain))[0].real(), 0) << trial;
    ++designed;
  }
  EXPECT_GE(designed, 35);
}

TEST(Design, StopsWhenAsked) {
  int polls = 0;
  const Monitor monitor{.stop_requested = [&] { return ++polls > 3; }};
  EXPECT_THROW(request_of(small_design_case({"actuators.pattern=random"})).lqr_gain(monitor), Interrupted);
}

}  // namespace
}  // namespace stillfilm
