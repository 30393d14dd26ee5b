#include "control/design/lqr_design.hpp"

#include <fmt/core.h>

#include <chrono>
#include <string>

#include "case/layout.hpp"
#include "case/names.hpp"
#include "control/design/regulator.hpp"
#include "physics/forcing/jets.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {
namespace {

double design_clock() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::string uncontrollable_warning(const std::vector<Mode>& modes) {
  return fmt::format(
      "the actuators cannot reach the unstable {}, so no gain stabilises the design model; this one "
      "is designed on the other modes. More rows, a stagger in z or narrower actuators reach more modes",
      named_modes(modes));
}

}  // namespace

PeriodicSystem design_system(const Case& c) {
  const FourierGrid grid(c);
  const auto model = make_linear_model(c.control.model, c.film, c.grid.ny);
  const ActuatorShape shape(grid, c.actuators.width);
  std::vector<int> parity(model->states());
  for (int s = 0; s < model->states(); ++s) parity[s] = model->parity(s);
  // The cost is divided by 1 − μ, and ∫∫ h² is the area times the sum over modes.
  ComplexMatrix cost = ComplexMatrix::Zero(model->states(), model->states());
  cost.diagonal()
      .head(model->costed_states())
      .setConstant(grid.area() * c.control.weight / (1 - c.control.weight));
  return {grid, std::move(parity), [&](Mode mode) {
            ModeSystem system = model->mode(grid.k(mode.n), grid.l(mode.m));
            return Subsystem(std::move(system.a), shape(mode) * system.b, cost);
          }};
}

Design design_gain(const Case& c, const PeriodicSystem& system, std::vector<Point> positions,
                   const Monitor& monitor) {
  const double start = design_clock();
  try {
    Regulator regulator = system.regulator(std::move(positions), monitor);
    if (!regulator.unreachable.empty()) monitor.warn(uncontrollable_warning(regulator.unreachable));
    return {c.control.model,
            {c.film, c.actuators.width, c.control.weight},
            std::move(regulator.gain),
            regulator.residual,
            std::move(regulator.unreachable),
            design_clock() - start};
  } catch (const NumericalError& error) {
    throw NumericalError(fmt::format(
        "no gain was found: {}. This happens when the actuators can barely reach the unstable modes, or the "
        "cost is extreme: try more or narrower actuators (actuators.width = {}), or a weight nearer 0.5 "
        "(control.weight = {})",
        error.what(), c.actuators.width, c.control.weight));
  }
}

Design design_gain(const Case& c, const Monitor& monitor) {
  const double start = design_clock();
  Design design = design_gain(c, design_system(c), actuator_positions(c), monitor);
  design.seconds = design_clock() - start;
  return design;
}

}  // namespace stillfilm
