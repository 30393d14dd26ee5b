#include "control/design/lqg_design.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "control/design/kalman.hpp"
#include "control/sensors/timing.hpp"
#include "core/geometry.hpp"
#include "core/stopwatch.hpp"
#include "physics/actuators/driven_mode.hpp"
#include "physics/actuators/jets.hpp"
#include "spectral/cell_pattern.hpp"

namespace stillfilm {
namespace {

struct Disturbance {
  double height, velocity, roll_off;
};

/// Navier–Stokes misses only the nonlinear terms, which act on the velocities of long waves. A reduced model
/// also misjudges the short waves that the jets make, and a filter that trusts it there drives them unstable.
Disturbance disturbance_of(const StateLayout& model, const FilterSettings& given) {
  const bool exact = model.has_depth();
  return {given.height.value_or(exact ? 1e-3 : 1e-1), given.velocity.value_or(1e-2),
          given.roll_off.value_or(exact ? 8 : 2)};
}

/// The share of the disturbance that each mode gets. The shares of the whole plane add up to 1.
std::vector<double> disturbance_shares(const ModalFilm& film, const std::vector<Mode>& modes,
                                       double roll_off) {
  const double corner = film.growing_wavenumber();
  std::vector<double> shares;
  double total = 0;
  for (const Mode mode : modes) {
    shares.push_back(std::pow(1 + std::pow(film.grid().wavenumber(mode) / corner, 2), -roll_off / 2));
    total += shares.back() * copies_of(film.grid(), mode);
  }
  for (double& share : shares) share /= total;
  return shares;
}

/// The design model in its eigenvectors, and the gain on them as the weights of a PointCoupling.
struct ModalDesign {
  std::vector<DisturbedMode> modes;
  std::vector<ModalState> states;
  ComplexMatrix regulator;
};

ModalDesign modal_design(const Design& design, const FilterSettings& settings, const Monitor& monitor) {
  const ModalFilm film(design.conditions.plant, monitor);
  const ActuatorSet& actuators = design.conditions.actuators;
  const std::vector<JetShape> shapes = shapes_of(film.grid(), actuators);
  const Lattice& lattice = design.gain.lattice();
  const std::vector<Mode> modes = half_plane(film.grid());
  const Disturbance disturbance = disturbance_of(design.conditions.plant.layout(), settings);
  const std::vector<double> shares = disturbance_shares(film, modes, disturbance.roll_off);
  const Eigen::Index size = design.gain.components();

  Vector strength = Vector::Constant(size, std::pow(disturbance.velocity, 2));
  strength[0] = std::pow(disturbance.height, 2);
  strength.tail(std::ssize(design.conditions.lagging())).setZero();

  ModalDesign result{.regulator = ComplexMatrix(lattice.cell_size(), size * modes.size())};
  ComplexMatrix gain(lattice.cell_size(), size);
  for (Eigen::Index i = 0; i < modes.size(); ++i) {
    const DrivenMode mode = held_mode(film, modes[i], actuators, shapes);
    std::vector<ModalState> states = modal_states(modes[i], mode);
    for (int point = 0; point < gain.rows(); ++point) {
      for (int s = 0; s < size; ++s) gain(point, s) = design.gain.weight(lattice.point(point), s, modes[i]);
    }
    result.regulator.middleCols(std::ssize(result.states), std::ssize(states)) =
        gain * mode.block.vectors * copies_of(film.grid(), modes[i]);
    result.states.insert(result.states.end(), states.begin(), states.end());
    result.modes.push_back({std::move(states), shares[i] * mode.block.inverse * strength.asDiagonal() *
                                                   mode.block.inverse.adjoint()});
  }
  result.regulator.conservativeResize(Eigen::NoChange, std::ssize(result.states));
  return result;
}

/// (mean_exponential(z) − 1) / z
Complex mean_ramp(Complex z) {
  return std::abs(z) < 1e-4 ? 0.5 + z / 6.0 + z * z / 24.0 : (mean_exponential(z) - 1.0) / z;
}

/// Solves a = K mean(x) for a, where mean(x) is linear in x and in a. Each class of modes is on its own.
void average_over_hold(ModalDesign& design, const ControllerModel& model) {
  const Lattice& lattice = model.actuators;
  const double interval = model.timing.interval;
  const int cell = lattice.cell_size();
  std::vector<std::vector<int>> members(lattice.order());
  std::vector<ComplexMatrix> loops(lattice.order(), ComplexMatrix::Identity(cell, cell));
  int p = 0;
  for (const DisturbedMode& block : design.modes) {
    const Mode mode = block.states[0].mode;
    const int index = lattice.class_of(mode);
    ComplexMatrix answers = ComplexMatrix::Zero(cell, model.groups.count());
    for (const ModalState& state : block.states) {
      for (int g = 0; g < answers.cols(); ++g) {
        answers.col(g) +=
            design.regulator.col(p) * (state.input_of(g) * std::exp(state.pole * lead_of(model.groups, g)) *
                                       interval * mean_ramp(state.pole * interval));
      }
      design.regulator.col(p) *= mean_exponential(state.pole * interval);
      members[index].push_back(p++);
    }
    const ComplexRow pattern = lattice.order() / 2.0 * cell_pattern(model.grid, lattice, mode);
    ComplexMatrix loop(cell, cell);
    for (int c = 0; c < cell; ++c)
      loop.col(c) = answers.col(model.groups.group_of(lattice.point(c))) * pattern[c];
    loops[index] -= loop;
    loops[lattice.conjugate_class(index)] -= loop.conjugate();
  }
  for (int index = 0; index < lattice.order(); ++index) {
    if (members[index].empty()) continue;
    design.regulator(Eigen::indexing::all, members[index]) =
        solve(loops[index], design.regulator(Eigen::indexing::all, members[index]));
  }
}

/// The states that the filter corrects, and those through which the actuators reach the sensors, the gain or
/// the guard.
std::vector<int> states_that_matter(const ModalDesign& design, const ComplexMatrix& filter,
                                    const ControllerModel& model) {
  constexpr double least_loop_gain = 1e-4;
  const double gain = std::max(height_gain(design.states, design.regulator),
                               model.guard ? std::abs(model.guard->reach[0]) : 0);
  const double forcing = model.actuators.count();
  std::vector<int> kept;
  for (int p = 0; p < design.states.size(); ++p) {
    const ModalState& state = design.states[p];
    const double response = forcing * state.strongest_input() / std::max(-state.pole.real(), neutral_growth);
    const double effect =
        design.regulator.col(p).norm() / std::sqrt(model.actuators.cell_size()) +
        (model.sensors || model.guard || !filter.col(p).isZero(0) ? gain * std::abs(state.height) : 0);
    if (!filter.col(p).isZero(0) || response * effect > least_loop_gain) kept.push_back(p);
  }
  return kept;
}

std::string unseen_warning(const std::vector<Mode>& modes) {
  return fmt::format(
      "the sensors cannot see the unstable {} of the design model; the filter is designed on the other "
      "modes. More rows of sensors, or sensors.stagger = \"z\", see more modes",
      named_modes(modes));
}

}  // namespace

LqgDesign design_lqg(const Rig& rig, const Design& design, const FilterSettings& settings,
                     const Monitor& monitor) {
  const Stopwatch watch;
  const Timing timing = rig.timing();
  warn_of_rounded_delay(timing, rig.sensors.delay, monitor);
  ControllerModel model = ControllerModel::outline(rig, design.conditions.plant.film);
  model.actuators = design.gain.lattice();
  for (int g = 0; ActuatorGroup & group : model.groups.groups)
    group.lag = design.conditions.actuators.groups[g++].lag;

  ModalDesign modal = modal_design(design, settings, monitor);
  KalmanFilter filter;
  try {
    const double noise = std::hypot(rig.sensors.noise, settings.least_noise.value_or(1e-3));
    filter =
        kalman_filter(modal.modes, {model.grid, model.sensors, timing.interval, noise, model.slope}, monitor);
    average_over_hold(modal, model);
  } catch (const NumericalError& error) {
    throw NumericalError(fmt::format(
        "no Kalman filter was found: {}. This happens when the sensors can barely see the unstable modes, or "
        "these grow too much between readings: try more sensors, or a shorter sensors.interval than {}",
        error.what(), timing.interval));
  }
  if (!filter.unseen.empty()) monitor.warn(unseen_warning(filter.unseen));

  const std::vector<int> kept = states_that_matter(modal, filter.weights, model);
  ModalForm& form = model.form.emplace<ModalForm>();
  for (const int p : kept) form.states.push_back(modal.states[p]);
  form.regulator = modal.regulator(Eigen::indexing::all, kept);
  form.filter = filter.weights(Eigen::indexing::all, kept);
  return {std::make_shared<const ControllerModel>(std::move(model)),
          {filter.residual, std::move(filter.unseen), watch.seconds()}};
}

}  // namespace stillfilm
