#include "control/design/lqr_design.hpp"

#include <fmt/format.h>

#include <string>

#include "control/design/regulator.hpp"
#include "core/geometry.hpp"
#include "physics/forcing/jets.hpp"
#include "physics/lagged_mode.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {
namespace {

std::string uncontrollable_warning(const std::vector<Mode>& modes) {
  return fmt::format(
      "the actuators cannot reach the unstable {}, so no gain stabilises the design model; this one "
      "is designed on the other modes. More rows, a stagger in z or narrower actuators reach more modes",
      named_modes(modes));
}

/// The a and b of a mode, under all its inputs.
std::pair<ComplexMatrix, ComplexMatrix> driven_mode(const ModePencil& pencil, double lag) {
  const auto states = pencil.input.rows(), inputs = pencil.input.cols();
  FilmMode mode{system_of(pencil)};
  ComplexMatrix b(states, inputs);
  for (int i = 0; i < inputs; ++i) b.col(i) = i == 0 ? mode.system.b : system_of(pencil, i).b;
  if (lag == 0) return {mode.system.a, b};
  mode.block = diagonalise(mode.system.a);
  ComplexMatrix pumps = ComplexMatrix::Zero(states + inputs, inputs);
  for (int i = 0; i < inputs; ++i) {
    mode.system.b.setZero().head(states) = b.col(i);
    mode = lagged(std::move(mode), lag);
    pumps.col(i).head(mode.system.b.size()) = mode.system.b;
  }
  return {mode.system.a, pumps};
}

}  // namespace

std::shared_ptr<const PeriodicSystem> design_system(const Plant& plant, const JetSize& jet_size,
                                                    const Objective& objective, double lag) {
  const FourierGrid& grid = plant.grid;
  const auto model = plant.linear();
  const JetShape shape(grid, jet_size);
  // The cost is divided by 1 − weight, and ∫∫ h² is the area times the sum over modes.
  std::vector<int> parities = model->layout().parities();
  if (lag > 0) parities.insert(parities.end(), plant.inputs.size(), 1);
  ComplexMatrix cost = ComplexMatrix::Zero(std::ssize(parities), std::ssize(parities));
  for (int s = 0; s < model->states(); ++s)
    cost(s, s) = grid.area() * objective.state_weight(model->layout(), s) / (1 - objective.weight);
  return std::make_shared<const PeriodicSystem>(grid, parities, [&](Mode mode) {
    auto [a, b] = driven_mode(model->pencil(grid.k(mode.n), grid.l(mode.m)), lag);
    return Subsystem(std::move(a), shape(mode) * b, cost);
  });
}

Design design_gain(const PeriodicSystem& system, const DesignConditions& conditions, std::vector<Point> jets,
                   const Monitor& monitor, const std::vector<int>& drives) {
  try {
    Regulator regulator = system.regulator(std::move(jets), monitor, drives);
    if (!regulator.unreachable.empty()) monitor.warn(uncontrollable_warning(regulator.unreachable));
    return {conditions, std::move(regulator.gain), regulator.residual, std::move(regulator.unreachable)};
  } catch (const NumericalError& error) {
    throw NumericalError(fmt::format(
        "no gain was found: {}. This happens when the actuators can barely reach the unstable modes, or the "
        "cost is extreme: try more or narrower actuators ({}), or a weight nearer 0.5 "
        "(control.weight = {})",
        error.what(), conditions.jet_size.key_and_value(), conditions.weight));
  }
}

double design_memory(const Plant& plant, const std::vector<Point>& jets) {
  const double states = plant.layout().states();
  const double modes = plant.grid.field_size();
  // If a translation maps the points onto themselves, their first Fourier sum along x or along z vanishes.
  // Such a lattice has one gain for all its jets.
  Complex along_x = 0, along_z = 0;
  for (const Point jet : jets) {
    along_x += std::polar(1.0, plant.grid.phase({1, 0}, jet));
    along_z += std::polar(1.0, plant.grid.phase({0, 1}, jet));
  }
  const auto count = static_cast<double>(jets.size());
  const bool may_be_lattice = std::min(std::abs(along_x), std::abs(along_z)) < 1e-6 * count;
  return sizeof(Complex) *
         (modes / 2 * states * (states + 2) + (may_be_lattice ? 0 : 2 * count * (states * modes + count)));
}

}  // namespace stillfilm
