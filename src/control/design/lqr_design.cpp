#include "control/design/lqr_design.hpp"

#include <fmt/format.h>

#include <string>

#include "control/design/regulator.hpp"
#include "core/geometry.hpp"
#include "physics/actuators/driven_mode.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {
namespace {

std::string uncontrollable_warning(const std::vector<Mode>& modes) {
  return fmt::format(
      "the actuators cannot reach the unstable {}, so no gain stabilises the design model; this one "
      "is designed on the other modes. More rows, a stagger in z or narrower actuators reach more modes",
      named_modes(modes));
}

/// The a and b of a mode.
std::pair<ComplexMatrix, ComplexMatrix> designed_mode(const ModePencil& pencil, Mode mode,
                                                      const ActuatorSet& actuators,
                                                      std::span<const JetShape> shapes) {
  FilmMode film = film_mode(pencil);
  if (actuators.latency() > 0) film.block = diagonalise(film.system.a);
  DrivenMode whole = driven(std::move(film), mode, actuators, shapes);
  const ModalBlock& block = whole.block;
  for (int g = 0; g < actuators.count(); ++g) {
    if (const double lead = lead_of(actuators, g); lead > 0)
      whole.b.col(g) = block.vectors.lazyProduct((lead * block.poles)
                                                     .array()
                                                     .exp()
                                                     .matrix()
                                                     .cwiseProduct(block.inverse.lazyProduct(whole.b.col(g)))
                                                     .eval());
  }
  // Air cannot move the mean thickness, so the design leaves it out.
  if (mode == Mode{} && !actuators.adds_liquid()) whole.b.setZero();
  return {std::move(whole.a), std::move(whole.b)};
}

}  // namespace

std::vector<int> DesignConditions::lagging() const {
  std::vector<int> groups;
  for (int g = 0; g < actuators.count(); ++g) {
    if (actuators.groups[g].lag > 0) groups.push_back(g);
  }
  return groups;
}

std::shared_ptr<const PeriodicSystem> design_system(const Plant& plant, const ActuatorSet& actuators,
                                                    const Objective& objective) {
  const FourierGrid& grid = plant.grid;
  const auto model = plant.linear();
  const std::vector<JetShape> shapes = shapes_of(grid, actuators);
  const Vector prices = Vector::NullaryExpr(
      actuators.count(), [&](long g) { return actuators.groups[g].price(grid, plant.film); });

  // The cost is divided by 1 − weight, and ∫∫ h² is the area times the sum over modes.
  std::vector<int> parities = model->layout().parities();
  parities.resize(DesignConditions{plant, actuators}.states(), 1);
  ComplexMatrix cost = ComplexMatrix::Zero(std::ssize(parities), std::ssize(parities));
  for (int s = 0; s < model->states(); ++s)
    cost(s, s) = grid.area() * objective.state_weight(model->layout(), s) / (1 - objective.weight);

  return std::make_shared<const PeriodicSystem>(grid, parities, [&](Mode mode) {
    auto [a, b] = designed_mode(model->pencil(grid.k(mode.n), grid.l(mode.m)), mode, actuators, shapes);
    return Subsystem(std::move(a), b * prices.cwiseInverse().asDiagonal(), cost);
  });
}

Design design_gain(const PeriodicSystem& system, const DesignConditions& conditions, std::vector<Point> jets,
                   const Monitor& monitor) {
  const ActuatorSet& actuators = conditions.actuators;
  try {
    Regulator regulator = system.regulator(std::move(jets), monitor, actuators.drives);
    if (!regulator.unreachable.empty()) monitor.warn(uncontrollable_warning(regulator.unreachable));
    Gain& gain = regulator.gain;
    for (int c = 0; c < gain.lattice().cell_size(); ++c) {
      const double price = actuators.of(gain.lattice().point(c)).price(gain.grid(), conditions.plant.film);
      for (int s = 0; s < gain.components() && price != 1; ++s) {
        for (Complex& value : gain.cell_spectrum(c, s)) value /= price;
      }
    }
    return {conditions, std::move(gain), regulator.residual, std::move(regulator.unreachable)};
  } catch (const NumericalError& error) {
    throw NumericalError(fmt::format(
        "no gain was found: {}. This happens when the actuators can barely reach the unstable modes, or the "
        "cost is extreme: try more or narrower actuators ({}), or a weight nearer 0.5 "
        "(control.weight = {})",
        error.what(), actuators.size_text(0), conditions.weight));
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
