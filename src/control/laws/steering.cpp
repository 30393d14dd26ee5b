#include "control/laws/steering.hpp"

#include <fmt/format.h>

#include "control/design/steady_surface.hpp"
#include "linalg/newton/newton.hpp"
#include "physics/linear_model.hpp"
#include "solvers/residual.hpp"

namespace stillfilm {
namespace {

/// A steady film, as a simulation would show it to a law.
class SteadyObservation final : public Observation {
 public:
  SteadyObservation(const Rig& rig, const SteadySurface& steady) : states_(steady.unknowns) {
    const FourierGrid& grid = rig.plant.grid;
    const auto model = rig.plant.linear();
    const Spectrum f = Jets(grid, rig.jets, rig.jet_size).spread(steady.amplitudes);
    for (const Mode mode : grid.modes()) {
      const ComplexVector impulse = model->mode(grid.k(mode.n), grid.l(mode.m)).impulse;
      for (int s = 0; s < impulse.size(); ++s)
        states_[s][grid.index(mode)] -= impulse[s] * f[grid.index(mode)];
    }
    for (int i = 0; i < output_count; ++i) outputs_[i] = output_of(rig.plant, states_, Observable(i));
  }

  const Spectrum& state(int component) override { return states_.at(component); }
  const Spectrum& output(Observable which) override { return outputs_.at(std::size_t(which)); }

 private:
  std::vector<Spectrum> states_;
  std::array<Spectrum, output_count> outputs_;
};

/// What the law alone commands once it has seen the steady film, and its amplitudes, for long enough.
std::vector<double> steady_answer(const ChainDesign& chain, const Rig& rig, const SteadySurface& steady,
                                  const Monitor& monitor) {
  SteadyObservation film(rig, steady);
  SensorArray sensors(chain.grid, {chain.sensors.positions});
  std::vector<double> readings(sensors.count()), commands(rig.jets.size());
  sensors.read(film.height(), 0, 0, readings);
  const Links links = chain.links();
  Evidence evidence{.film = &film, .readings = readings, .flows = steady.amplitudes};

  if (Estimator* estimator = links.estimator.get()) {
    ActuatorBank applied(chain.believed_grid.value_or(chain.grid), chain.jets, {}, chain.believed_delay);
    for (int age = 0; age < applied.depth(); ++age) applied.restore(age, steady.amplitudes);
    auto memory = Vector::Map(reinterpret_cast<double*>(estimator->memory().data()),
                              2 * std::ssize(estimator->memory()));
    const int updates = static_cast<int>(std::clamp(10 / chain.timing.interval, 1.0, 500.0));
    const auto change = [&](const Vector& before) -> Vector {
      memory = before;
      for (int i = 0; i < updates; ++i) {
        estimator->correct(readings, applied);
        estimator->advance(applied);
      }
      return memory - before;
    };
    Vector estimate = change(Vector::Zero(memory.size()));
    const double size = estimate.norm() + 1e-12;
    if (!newton_krylov(affine(change), estimate, {.tolerance = 1e-8 * size, .most_evaluations = 800},
                       monitor))
      monitor.warn(
          "the filter does not settle on the steady surface, so the law may hold another than the one "
          "predicted");
    memory = estimate;
    evidence.estimate = estimator->correct(readings, applied);
  }
  links.law(evidence, commands);
  return commands;
}

void warn_of_compromises(const SteadySurface& steady, const Rig& rig, const std::optional<Guard>& guard,
                         const Monitor& monitor) {
  if (steady.share < 1) {
    monitor.warn(
        fmt::format("no steady film was found near the whole target, so the law aims at {:.0f}% of it. Lower "
                    "the target, or use more or wider jets",
                    100 * steady.share));
  }
  if (steady.limited) {
    monitor.warn(
        fmt::format("actuators.limit = {:.4g} keeps the jets from the target: their steady flows take "
                    "{:.0f}% of it, and the rest is left for the feedback",
                    rig.limit.value_or(0), 100 * steady_share_of_limit));
  }
  if (!guard) return;
  std::vector<double> waves(rig.jets.size()), commands = steady.amplitudes;
  PointSeries(rig.plant.grid, rig.jets).sample(steady.unknowns[0], waves);
  guard->apply(waves, commands);
  if (commands == steady.amplitudes) return;
  monitor.warn(
      fmt::format("the guard of control.floor = {:.4g} holds back the flows that the target needs, so the "
                  "film will stay farther from it than predicted",
                  guard->floor));
}

/// The one that the law's controller brought along, on the rig's grid, if it is for the rig's target.
std::shared_ptr<const Setpoint> saved_setpoint(const DesignedLaw& law, const Rig& rig) {
  if (!law.chain.setpoint) return nullptr;
  const FourierGrid &grid = rig.plant.grid, &own = law.controller->grid;
  Setpoint saved = *law.chain.setpoint;
  if (own.mean_square_difference(own.resample(rig.objective.target, grid), saved.target) >
      1e-12 * own.mean_product(saved.target, saved.target))
    return nullptr;
  saved.surface = grid.resample(saved.surface, own);
  saved.target = rig.objective.target;
  return std::make_shared<const Setpoint>(std::move(saved));
}

void give_controller(DesignedLaw& law, const Rig& rig) {
  if (!law.controller) return;
  ControllerModel model = *law.controller;
  model.setpoint = nullptr;
  if (law.chain.setpoint) {
    Setpoint own = *law.chain.setpoint;
    for (Spectrum* field : {&own.surface, &own.target}) *field = model.grid.resample(*field, rig.plant.grid);
    model.setpoint = std::make_shared<const Setpoint>(std::move(own));
  }
  law.controller = std::make_shared<const ControllerModel>(std::move(model));
}

}  // namespace

DesignedLaw steered(DesignedLaw law, const Rig& rig, const Monitor& monitor) {
  if (!law.chain.links || (rig.objective.target.empty() && !law.chain.setpoint)) return law;
  if (rig.objective.target.empty()) {
    monitor.warn(
        "the controller of control.gain_file holds a target, but this case has none, so it is made to "
        "flatten the film");
    law.chain.setpoint = nullptr;
  } else if (auto saved = saved_setpoint(law, rig)) {
    law.chain.setpoint = std::move(saved);
    law.keeps_setpoint = true;
    return law;
  } else {
    const SteadySurface steady = nearest_steady_surface(rig, monitor);
    warn_of_compromises(steady, rig, law.chain.guard, monitor);
    std::vector<double> bias = steady_answer(law.chain, rig, steady, monitor);
    std::ranges::transform(steady.amplitudes, bias, bias.begin(), std::minus{});
    law.chain.setpoint = std::make_shared<const Setpoint>(
        Setpoint{std::move(bias), steady.amplitudes, steady.unknowns[0], rig.objective.target});
  }
  give_controller(law, rig);
  return law;
}

}  // namespace stillfilm
