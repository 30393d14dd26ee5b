#include "control/laws/steering.hpp"

#include <fmt/format.h>

#include "control/design/steady_surface.hpp"
#include "linalg/newton/newton.hpp"
#include "physics/linear_model.hpp"
#include "solvers/residual.hpp"

namespace stillfilm {
namespace {

std::vector<double> with_bias(std::vector<double> commands, const Rig& rig) {
  for (long i = 0; double& command : commands) command += rig.actuators.of(i++).bias;
  return commands;
}

/// A steady film, as a simulation would show it to a law.
class SteadyObservation final : public Observation {
 public:
  SteadyObservation(const Rig& rig, const SteadySurface& steady) : states_(steady.unknowns) {
    const FourierGrid& grid = rig.plant.grid;
    const auto model = rig.plant.linear();
    Jets jets(grid, rig.jets, rig.actuators);
    for (int input = 0; input < std::ssize(rig.plant.inputs); ++input) {
      if (!jets.drives(input)) continue;
      const Spectrum& f = jets.spread(with_bias(steady.amplitudes, rig), input);
      for (const Mode mode : grid.modes()) {
        const ComplexVector impulse = model->mode(grid.k(mode.n), grid.l(mode.m), input).impulse;
        for (int s = 0; s < impulse.size(); ++s)
          states_[s][grid.index(mode)] -= impulse[s] * f[grid.index(mode)];
      }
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
  SensorArray sensors(chain.grid, chain.sensors.exact());
  std::vector<double> readings(sensors.count()), commands(rig.jets.size());
  sensors.read(film.height(), 0, 0, readings);
  const Links links = chain.links(chain.grid);
  const std::vector<double> flows = with_bias(steady.amplitudes, rig);
  Evidence evidence{.film = &film, .readings = readings, .flows = flows};

  if (Estimator* estimator = links.estimator.get()) {
    ActuatorBank applied(chain.believed_grid.value_or(chain.grid), chain.jets, chain.actuators,
                         chain.believed_delay);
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
    const ActuatorGroup& first = rig.actuators.groups[0];
    const bool by_bias = first.dry() && -first.lowest() < first.highest();
    monitor.warn(fmt::format(
        "{} keeps the jets from the target: their steady commands take {:.0f}% of it, and the "
        "rest is left for the feedback",
        rig.actuators.count() > 1 ? "a limit or a bias of [[actuators]]"
        : by_bias ? fmt::format("{}, so actuators.bias = {:.4g}", kind_of(first.kind).why_no_less, first.bias)
                  : fmt::format("actuators.limit = {:.4g}", first.limit.value_or(0)),
        100 * steady_share_of_limit));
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

/// Whether the bias adds liquid to a film that has no outlet, which then has no steady state.
bool fills_up(const Rig& rig) {
  const FourierGrid& grid = rig.plant.grid;
  return !grid.has_outlet() && added_flow(rig.actuators, std::ssize(rig.jets), grid) != 0;
}

/// Those of the rig without its faults.
Dents believed_dents(const ChainDesign& chain, Rig rig, const SteadySurface& real, const Monitor& monitor) {
  const bool faulty = std::exchange(rig.actuators, rig.actuators.without_faults()).faulty();
  const SteadySurface steady = faulty ? dented_surface(rig, monitor) : real;
  Dents dents;
  if (!chain.reads_sensors) {
    dents.trim = steady_answer(chain, rig, steady, monitor);
    for (double& command : dents.trim) command = -command;
    return dents;
  }
  SensorArray sensors(rig.plant.grid, chain.sensors.exact());
  dents = {std::vector<double>(sensors.count()), std::vector<double>(rig.jets.size())};
  sensors.read_exactly(steady.unknowns[0], dents.at_sensors);
  for (double& reading : dents.at_sensors) reading -= 1;
  PointSeries(rig.plant.grid, rig.jets).sample(steady.unknowns[0], dents.at_jets);
  return dents;
}

void give_controller(DesignedLaw& law, const Rig& rig) {
  if (!law.controller) return;
  ControllerModel model = *law.controller;
  model.setpoint = nullptr;
  if (law.chain.setpoint) model.dents = nullptr;
  if (law.chain.setpoint) {
    Setpoint own = *law.chain.setpoint;
    for (Spectrum* field : {&own.surface, &own.target}) *field = model.grid.resample(*field, rig.plant.grid);
    model.setpoint = std::make_shared<const Setpoint>(std::move(own));
  }
  law.controller = std::make_shared<const ControllerModel>(std::move(model));
}

}  // namespace

DesignedLaw around_dents(DesignedLaw law, const Rig& rig, const Monitor& monitor) {
  if (!rig.actuators.biased() || !rig.objective.target.empty() || fills_up(rig)) return law;
  const SteadySurface real = dented_surface(rig, monitor);
  if (real.share < 1) {
    monitor.warn(
        fmt::format("a steady film was found under only {:.0f}% of actuators.bias, so the dents count as "
                    "waves, and a law "
                    "will fight them. Lower the bias, widen the jets, or use a finer grid",
                    100 * real.share));
    return law;
  }
  Dents dents = law.chain.dents                        ? *law.chain.dents
                : law.chain.links && !law.chain.opaque ? believed_dents(law.chain, rig, real, monitor)
                                                       : Dents{};
  if (law.controller && !law.controller->dents) {
    ControllerModel model = *law.controller;
    model.dents = std::make_shared<const Dents>(dents);
    law.controller = std::make_shared<const ControllerModel>(std::move(model));
  }
  dents.surface = real.unknowns[0];
  dents.flux = output_of(rig.plant, real.unknowns, Observable::q);
  law.chain.dents = std::make_shared<const Dents>(std::move(dents));
  return law;
}

DesignedLaw steered(DesignedLaw law, const Rig& rig, const Monitor& monitor) {
  law = around_dents(std::move(law), rig, monitor);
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
    law.chain.dents = nullptr;
    std::vector<double> bias = steady_answer(law.chain, rig, steady, monitor);
    std::ranges::transform(steady.amplitudes, bias, bias.begin(), std::minus{});
    law.chain.setpoint = std::make_shared<const Setpoint>(
        Setpoint{std::move(bias), steady.amplitudes, steady.unknowns[0], rig.objective.target});
  }
  give_controller(law, rig);
  return law;
}

}  // namespace stillfilm
