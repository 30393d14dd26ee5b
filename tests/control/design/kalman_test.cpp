#include "control/design/kalman.hpp"

#include <gtest/gtest.h>

#include "api/controller_parts.hpp"
#include "case/build.hpp"
#include "case/layout.hpp"
#include "control/design/lqg_design.hpp"
#include "control/estimators/point_coupling.hpp"
#include "core/allocation_counter.hpp"
#include "core/random.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

constexpr double reading_interval = 0.7;
constexpr double reading_noise = 0.3;

/// One state a mode, some of them unstable.
std::vector<DisturbedMode> random_modes(const FourierGrid& grid, Random& random) {
  std::vector<DisturbedMode> modes;
  for (const Mode mode : half_plane(grid)) {
    const double turning = mode == Mode{} ? 0 : 1;
    const Complex pole(0.4 * random.uniform() - 0.3, turning * random.normal());
    const ModalState state{mode, pole, 0, std::polar(1.0, turning * random.normal())};
    modes.push_back({{state}, ComplexMatrix::Constant(1, 1, 0.5 + random.uniform())});
  }
  return modes;
}

/// The gain on the real and imaginary parts of the states, by the textbook recursion, a reading at a time.
Matrix recursive_gain(const FourierGrid& grid, const std::vector<DisturbedMode>& modes,
                      const std::vector<Point>& sensors) {
  const int n = 2 * static_cast<int>(modes.size());
  const int m = static_cast<int>(sensors.size());
  Matrix step = Matrix::Zero(n, n), added = step, reading(m, n);
  for (int p = 0; p < n; p += 2) {
    const ModalState& state = modes[p / 2].states[0];
    const Complex turn = std::exp(state.pole * reading_interval);
    step(p, p) = step(p + 1, p + 1) = turn.real();
    step(p + 1, p) = turn.imag();
    step(p, p + 1) = -turn.imag();
    const double variance =
        modes[p / 2].disturbance(0, 0).real() * (std::norm(turn) - 1) / (2 * state.pole.real());
    added(p, p) = variance / copies_of(grid, state.mode);
    added(p + 1, p + 1) = state.mode == Mode{} ? 0 : variance / 2;
    for (int i = 0; i < m; ++i) {
      const double phase = grid.k(state.mode.n) * sensors[i].x + grid.l(state.mode.m) * sensors[i].z;
      const Complex seen = state.height * std::polar<double>(copies_of(grid, state.mode), phase);
      reading(i, p) = seen.real();
      reading(i, p + 1) = -seen.imag();
    }
  }
  const auto times = [](const Matrix& a, const Matrix& b) { return Matrix(a * b); };
  Matrix covariance = added, gain;
  for (int i = 0; i < 400; ++i) {
    const Matrix seen = times(reading, covariance);
    Matrix innovation = times(seen, reading.transpose());
    for (int j = 0; j < m; ++j) innovation(j, j) += reading_noise * reading_noise;
    gain = solve_real(innovation, seen).transpose();
    const Matrix next = times(times(step, covariance - times(gain, seen)), step.transpose()) + added;
    covariance = (next + next.transpose()) / 2;
  }
  return gain;
}

TEST(Kalman, EqualsTheDenseRecursionForAnyLayout) {
  Random random(3);
  for (const char* layout :
       {"grid = [4, 3]", "grid = [2, 2]", "grid = [3, 2], stagger = 'x'", "grid = [7, 4]",
        "count = 5, pattern = 'random'", "positions = [[1, 2], [17, 2], [5, 9], [21, 9]]"}) {
    const Case c = parse_case(std::string("grid = {nx = 6, nz = 4}\nsensors = {") + layout + "}");
    const FourierGrid grid = grid_of(c);
    const std::optional<Lattice> sensors = Lattice(grid, sensor_positions(c));
    const std::vector<DisturbedMode> modes = random_modes(grid, random);
    const KalmanFilter filter = kalman_filter(modes, {grid, sensors, reading_interval, reading_noise});
    const Matrix expected = recursive_gain(grid, modes, sensors->positions());

    std::vector<ModalState> states(modes.size());
    for (std::size_t p = 0; p < modes.size(); ++p) states[p] = modes[p].states[0];
    PointCoupling coupling(grid, *sensors, states, filter.weights);
    for (int i = 0; i < sensors->count(); ++i) {
      std::vector<double> innovation(sensors->count());
      innovation[i] = 1;
      std::vector<Complex> change(states.size());
      coupling.scatter(innovation, change);
      for (Eigen::Index p = 0; p < change.size(); ++p) {
        // The imaginary part of the mean is dropped at each step.
        if (states[p].mode == Mode{}) change[p].imag(0);
        EXPECT_LT(std::abs(change[p] - Complex(expected(2 * p, i), expected(2 * p + 1, i))), 1e-6) << layout;
      }
    }
  }
}

TEST(Controller, UpdatesWithoutAllocating) {
  if (!count_allocations([] {})) GTEST_SKIP() << "allocations cannot be counted in this build";
  for (const std::string sensors :
       {"", "grid = [6, 5], interval = 0.5, delay = 0.7", "count = 9, pattern = 'random'"}) {
    const Case c =
        parse_case("grid = {nx = 10, nz = 8}\nactuators.grid = [4, 4]\nsensors = {" + sensors + "}");
    Controller controller =
        ControllerParts::controller_of(design_lqg(rig_of(c), request_of(c).lqr_gain({})).controller);
    const std::vector<double> heights(controller.sensors().size(), 1.01);
    double blown = 0;
    const auto work = [&] {
      controller.observe(heights);
      for (const double amplitude : controller.update(heights)) blown += amplitude;
    };
    EXPECT_EQ(count_allocations(std::ref(work)), 0);
    EXPECT_LT(blown, 0) << "a thick film calls for suction";
  }
}

}  // namespace
}  // namespace stillfilm
