#include "control/laws/law.hpp"

#include <fmt/format.h>

#include "core/stopwatch.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

Plant LawRequest::design_plant() const {
  if (design_model == rig.plant.model) return rig.plant;
  return prepared(rig.plant.under(design_model));
}

DesignConditions LawRequest::conditions() const {
  return {design_plant(), rig.jet_size, rig.objective.weight, rig.pumps.lag, Scales(rig.plant.film)};
}

DesignedLaw design_law(const LawRequest& request, const Monitor& monitor) {
  return request.rig.plant.grid.topology().design(request, monitor);
}

Design LawRequest::lqr_gain(const Monitor& monitor) const {
  if (saved_gain) return *saved_gain;
  const Stopwatch watch;
  Design design = design_gain(*system(), conditions(), rig.jets, monitor);
  design.seconds = watch.seconds();
  return design;
}

DesignedLaw continuous_law(const Rig& rig, FieldLaw law) {
  DesignedLaw result{open_chain(rig), law};
  result.chain.guard = guard_for(rig, {.lag = rig.pumps.lag});
  result.chain.links = [law = std::move(law)] {
    return Links{.law = [reads_outputs = law.reads_outputs, on_flows = law.on_flows,
                         product = GainProduct(law.gain),
                         fields = std::vector<const Spectrum*>(law.gain.components())](
                            const Evidence& evidence, std::span<double> commands) mutable {
      for (int s = 0; s < std::ssize(fields); ++s)
        fields[s] = reads_outputs ? &evidence.film->output(Observable(s)) : &evidence.film->state(s);
      product.apply(fields, commands);
      if (on_flows.size() > 0)
        Vector::Map(commands.data(), on_flows.rows()).noalias() +=
            on_flows * Vector::Map(evidence.flows.data(), on_flows.cols());
    }};
  };
  return result;
}

ChainDesign chain_of(const std::shared_ptr<const ControllerModel>& model) {
  const auto links = [model] { return links_of(model); };
  ChainDesign chain{model->grid,
                    {model->sensors ? model->sensors->positions() : std::vector<Point>()},
                    model->actuators.positions(),
                    model->limit,
                    model->timing,
                    true,
                    links};
  chain.guard = model->guard;
  chain.setpoint = model->setpoint;
  chain.believed_grid = model->grid;
  chain.believed_delay = model->timing.delayed_updates();
  return chain;
}

DesignedLaw sampled_law(const Rig& rig, std::shared_ptr<const ControllerModel> model) {
  DesignedLaw result{.chain = chain_of(model), .controller = std::move(model)};
  result.chain.grid = rig.plant.grid;
  result.chain.sensors = rig.sensors;
  result.chain.timing = rig.timing();
  return result;
}

void refuse_dead_time(const Rig& rig) {
  if (rig.dead_time == 0) return;
  throw InputError(fmt::format(
      "actuators.delay = {}: needs a built-in law that reads sensors. For a law of your own, add it to "
      "sensors.delay, which does the same to the loop",
      rig.dead_time));
}

ChainDesign user_chain(const Rig& rig, FeedbackLaw law) {
  refuse_dead_time(rig);
  ChainDesign chain = open_chain(rig);
  if (!rig.sensors.perfect()) chain.timing = rig.timing();
  chain.timing.lag = rig.pumps.lag;
  chain.guard = guard_for(rig, chain.timing);
  chain.sensors.warm_up = chain.timing.delay;
  chain.reads_sensors = chain.opaque = true;
  chain.links = [law = std::move(law), grid = chain.grid] {
    return Links{.law = [law, transform = Transform(grid), h = Field(grid.shown().field_size()),
                         q = Field(grid.shown().field_size())](const Evidence& evidence,
                                                               std::span<double> commands) mutable {
      transform.to_shown(evidence.film->height(), h);
      transform.to_shown(evidence.film->flux(), q);
      for (double& value : h) value += 1;
      for (double& value : q) value += 2.0 / 3;
      law({evidence.time, h, q, evidence.readings}, commands);
    }};
  };
  return chain;
}

}  // namespace stillfilm
