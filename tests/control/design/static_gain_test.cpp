#include "control/design/static_gain.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "control/design/real_system.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

/// Solves fᵀ P + P f + q = 0 for a stable f, by Newton's iteration for the matrix sign.
Matrix lyapunov_by_sign(Matrix f, Matrix q) {
  const Matrix identity = Matrix::Identity(f.rows(), f.rows());
  for (int i = 0; i < 60 && (f + identity).norm() > 1e-13; ++i) {
    const Matrix inverse = solve_real(f, identity);
    q = (q + inverse.transpose() * q * inverse) / 2;
    f = (f + inverse) / 2;
  }
  return q / 2;
}

Rig design_rig(const Case& c) {
  Rig rig = rig_of(c);
  rig.plant.model = c.control.model;
  return rig;
}

/// A case as dense real matrices, with its cost divided by 1 − μ.
struct DenseSensedFilm {
  explicit DenseSensedFilm(const std::vector<std::string>& keys, double upstream = 0)
      : c(parse_case("", keys)), real(real_system(design_rig(c))), sensors(sensor_positions(c)) {
    const FourierGrid grid = grid_of(c);
    q = (real.q.diagonal() / (1 - c.control.weight)).asDiagonal();
    output = Matrix::Zero(sensors.size(), real.a.rows());
    for (int i = 0; i < output.rows(); ++i) {
      sensors[i].x -= upstream;
      output(i, 0) = 1 / std::sqrt(grid.area());
      for (std::size_t j = 1; j < real.modes.size(); ++j) {
        const double phase = grid.k(real.modes[j].n) * sensors[i].x + grid.l(real.modes[j].m) * sensors[i].z;
        output(i, j) = std::sqrt(2 / grid.area()) * (j % 2 == 1 ? std::cos(phase) : std::sin(phase));
      }
    }
  }

  StaticGain design(const Monitor& monitor = {}) const {
    return static_gain(*request_of(c).system(), actuator_positions(c), sensors, monitor);
  }
  double growth(const Matrix& k) const {
    return eigenvalues(Matrix(real.a + real.b * k * output).cast<Complex>())[0].real();
  }
  Matrix value(const Matrix& state_gain) const {
    return lyapunov_by_sign(real.a + real.b * state_gain, q + state_gain.transpose() * state_gain);
  }
  double cost(const Matrix& k) const { return value(k * output).trace(); }

  /// ‖∇J‖ over all matrices, symmetric or not, relative to the effort's part of it.
  double gradient(const Matrix& k) const {
    const Matrix f = real.a + real.b * k * output;
    const Matrix seen =
        lyapunov_by_sign(f.transpose(), Matrix::Identity(f.rows(), f.rows())) * output.transpose();
    const Matrix effort = k * output * seen;
    return (effort + real.b.transpose() * value(k * output) * seen).norm() / effort.norm();
  }

  /// By Kleinman's iteration from a stabilising k.
  double lqr_cost(const Matrix& k) const {
    Matrix p = value(k * output);
    for (int i = 0; i < 12; ++i) p = value(-real.b.transpose() * p);
    return p.trace();
  }

  Case c;
  RealSystem real;
  std::vector<Point> sensors;
  Matrix q, output;
};

void expect_static_minimum(const DenseSensedFilm& film) {
  const StaticGain gain = film.design();
  ASSERT_TRUE(gain.stabilises);
  ASSERT_LT(film.growth(gain.matrix), 0);
  EXPECT_NEAR(gain.cost / film.cost(gain.matrix), 1, 1e-9);
  EXPECT_LE(gain.gradient, 1e-6);
  EXPECT_LT(film.gradient(gain.matrix), 1e-4);
  EXPECT_GT(film.cost(1.01 * gain.matrix), gain.cost);
  EXPECT_GT(film.cost(0.99 * gain.matrix), gain.cost);
  EXPECT_GT(gain.cost, film.lqr_cost(gain.matrix));
}

TEST(StaticGain, MinimisesTheCostOfEachModelInTwoDimensions) {
  for (const std::string model : {"benney", "weighted-residual", "navier-stokes"}) {
    SCOPED_TRACE(model);
    expect_static_minimum(
        DenseSensedFilm({"grid.nx=14", "grid.nz=1", "grid.ny=3", "actuators.grid=[5,1]", "sensors.grid=[5,1]",
                         "control.weight=0.3", "control.model=\"" + model + '"'},
                        1));
  }
}

TEST(StaticGain, MinimisesTheCostWhateverTheLayoutsShare) {
  for (const char* layout : {"sensors.grid=[6,4]", "sensors.stagger=\"x\"", "actuators.stagger=\"z\"",
                             "sensors.pattern=\"perturbed\""}) {
    SCOPED_TRACE(layout);
    expect_static_minimum(
        DenseSensedFilm({"grid.nx=8", "grid.nz=7", "actuators.grid=[4,4]", "sensors.grid=[4,4]", layout}, 1));
  }
}

TEST(StaticGain, MinimisesTheCostOfNavierStokesOnAShearedLattice) {
  expect_static_minimum(DenseSensedFilm({"grid.nx=6", "grid.nz=5", "grid.ny=2", "actuators.grid=[4,4]",
                                         "sensors.grid=[4,4]", "actuators.stagger=\"x\"",
                                         "sensors.stagger=\"x\"", "control.model=\"navier-stokes\""}));
}

TEST(StaticGain, IsTheLqrWhenItSeesTheWholeState) {
  // An even grid has more points than modes, so some mixes of the readings are always zero.
  for (const char* pattern : {"actuators.pattern=\"regular\"", "actuators.pattern=\"perturbed\""}) {
    const DenseSensedFilm film({"grid.nx=8", "grid.nz=8", "actuators.grid=[4,4]", "sensors.grid=[8,8]",
                                "control.model=\"benney\"", pattern});
    const StaticGain gain = film.design();
    ASSERT_TRUE(gain.stabilises);
    EXPECT_NEAR(gain.cost / film.lqr_cost(gain.matrix), 1, 1e-9);
  }
}

TEST(StaticGain, IsTheSameWithoutTheSymmetry) {
  DenseSensedFilm film({"grid.nx=8", "grid.nz=7", "actuators.grid=[4,4]", "sensors.grid=[4,4]"}, 1);
  const StaticGain symmetric = film.design();
  film.sensors[3].x += 1e-5;
  ASSERT_EQ(Lattice(grid_of(film.c), film.sensors).order(), 1);
  const StaticGain general = film.design();
  EXPECT_NEAR(general.cost / symmetric.cost, 1, 1e-6);
  EXPECT_LT((general.matrix - symmetric.matrix).norm(), 1e-4 * symmetric.matrix.norm());
  EXPECT_EQ(film.design().matrix, general.matrix);
}

TEST(StaticGainHeavy, StaysNearTheMinimumWhenModesAreLeftOutOfTheCore) {
  const DenseSensedFilm film({"grid.nx=14", "grid.nz=11", "actuators.grid=[4,4]", "sensors.grid=[4,4]",
                              "sensors.pattern=\"perturbed\""},
                             1);
  const StaticGain gain = film.design();
  ASSERT_TRUE(gain.stabilises);
  ASSERT_LT(film.growth(gain.matrix), 0);
  EXPECT_NEAR(gain.cost / film.cost(gain.matrix), 1, 1e-2);
  EXPECT_LT(film.gradient(gain.matrix), 5e-2);
}

TEST(StaticGain, ReportsThatNoMatrixStabilises) {
  // Waves out of reach, waves unseen, and too few of both.
  for (const std::vector<std::string>& keys : std::vector<std::vector<std::string>>{
           {"grid.nx=8", "grid.nz=5", "actuators.grid=[8,1]", "sensors.grid=[4,4]"},
           {"grid.nx=8", "grid.nz=5", "actuators.grid=[4,4]", "sensors.grid=[8,1]"},
           {"grid.nx=16", "grid.nz=1", "actuators.grid=[1,1]", "sensors.grid=[1,1]"}}) {
    const DenseSensedFilm film(keys);
    const StaticGain gain = film.design();
    EXPECT_FALSE(gain.stabilises);
    EXPECT_TRUE(std::isinf(gain.cost));
    EXPECT_GT(film.growth(gain.matrix), 0);
    EXPECT_LT(film.growth(gain.matrix), film.growth(0 * gain.matrix));
  }
}

TEST(StaticGain, StopsWhenAsked) {
  const DenseSensedFilm film({"grid.nx=16", "grid.nz=1", "actuators.grid=[5,1]", "sensors.grid=[4,1]"});
  int polls = 0;
  Monitor monitor;
  monitor.stop_requested = [&] { return ++polls > 3; };
  EXPECT_THROW(film.design(monitor), Interrupted);
}

}  // namespace
}  // namespace stillfilm
