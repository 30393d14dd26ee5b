#include "control/laws/law.hpp"

#include <fmt/format.h>

#include "control/estimators/held_film.hpp"
#include "core/stopwatch.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

Plant LawRequest::design_plant() const {
  if (design_model == rig.plant.model) return rig.plant;
  if (!kind_of(design_model).carries(rig.plant.film))
    throw InputError(fmt::format("control.model = \"{}\": {}", name(design_model), lack_of(design_model)));
  return prepared(rig.plant.under(design_model));
}

DesignConditions LawRequest::conditions() const {
  return {design_plant(), rig.actuators.without_faults(), rig.objective.weight, Scales(rig.plant.film)};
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
  if (!rig.actuators.steerable()) result.chain.timing = {rig.step};
  result.chain.sensors.warm_up = 0;
  result.chain.guard = guard_for(rig, result.chain.timing);
  result.chain.links = [law = std::move(law)](const FourierGrid& grid) {
    return Links{.law = [reads_outputs = law.reads_outputs, on_flows = law.on_flows,
                         product = GainProduct(law.gain.resampled(law.gain.grid().shared_by(grid.crew()))),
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
  const auto links = [model](const FourierGrid& /*grid*/) { return links_of(model); };
  ChainDesign chain{model->grid,
                    {model->sensors ? model->sensors->positions() : std::vector<Point>()},
                    model->actuators.positions(),
                    model->groups,
                    model->timing,
                    true,
                    links};
  chain.guard = model->guard;
  chain.setpoint = model->setpoint;
  chain.believed_grid = model->grid;
  chain.believed_delay = commands_in_flight(model->timing, model->groups);
  chain.sensors.slope = model->slope;
  chain.dents = model->dents;
  return chain;
}

DesignedLaw sampled_law(const Rig& rig, std::shared_ptr<const ControllerModel> model) {
  DesignedLaw result{.chain = chain_of(model), .controller = std::move(model)};
  result.chain.grid = rig.plant.grid;
  result.chain.sensors = rig.sensors;
  result.chain.timing = rig.timing();
  return result;
}

ChainDesign user_chain(const Rig& rig, FeedbackLaw law) {
  ChainDesign chain = open_chain(rig);
  if (!rig.sensors.perfect() || !rig.actuators.steerable()) chain.timing = rig.timing();

  chain.guard = guard_for(rig, chain.timing);
  chain.sensors.warm_up = chain.timing.delay;
  chain.reads_sensors = chain.opaque = true;
  chain.links = [law = std::move(law), wall = rig.plant.film.wall_speed,
                 sensors = rig.sensors](const FourierGrid& grid) {
    const Field blank(grid.seen().field_size());
    return Links{.law = [law, wall, shift = sensors.shift(), transform = Transform(grid), h = blank,
                         q = blank, readings = std::vector<double>(sensors.positions.size())](
                            const Evidence& evidence, std::span<double> commands) mutable {
      transform.to_all_shown(evidence.film->height(), h);
      transform.to_all_shown(evidence.film->flux(), q);
      for (std::size_t i = 0; i < h.size(); ++i) q[i] += 2.0 / 3 + wall * ++h[i];
      for (std::size_t i = 0; i < readings.size(); ++i) readings[i] = evidence.readings[i] - shift;
      law({evidence.time, h, q, readings.empty() ? evidence.readings : readings}, commands);
    }};
  };
  return chain;
}

}  // namespace stillfilm
