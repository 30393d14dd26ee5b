#include "control/laws/law.hpp"

#include "control/estimators/kalman_estimator.hpp"
#include "core/stopwatch.hpp"

namespace stillfilm {

Design LawRequest::lqr_gain(const Monitor& monitor) const {
  if (saved_gain) return *saved_gain;
  const Stopwatch watch;
  Design design =
      design_gain(*system(), {design_plant(), rig.jet_width, rig.objective.weight}, rig.jets, monitor);
  design.seconds = watch.seconds();
  return design;
}

DesignedLaw continuous_law(const Rig& rig, FieldLaw law) {
  DesignedLaw result{open_chain(rig), law};
  result.chain.links = [law = std::move(law)] {
    return Links{.law = [reads_flux = law.reads_flux, product = GainProduct(law.gain),
                         fields = std::vector<const Spectrum*>(law.gain.components())](
                            const Evidence& evidence, std::span<double> commands) mutable {
      for (int s = 0; s < std::ssize(fields); ++s)
        fields[s] = reads_flux && s == 1 ? &evidence.film->flux() : &evidence.film->state(s);
      product.apply(fields, commands);
    }};
  };
  return result;
}

ChainDesign chain_of(const std::shared_ptr<const ControllerModel>& model) {
  const auto links = [model] {
    return Links{
        model->states.empty() ? nullptr : std::make_unique<KalmanEstimator>(model),
        [model, regulator = PointCoupling(model->grid, model->actuators, model->states, model->regulator)](
            const Evidence& evidence, std::span<double> commands) mutable {
          if (!evidence.estimate.empty()) regulator.gather(evidence.estimate, commands);
          for (int j = 0; j < model->direct.cols(); ++j) {
            Vector::Map(commands.data(), model->direct.rows()) +=
                model->direct.col(j) * (evidence.readings[j] - 1);
          }
        }};
  };
  return {model->grid,
          {model->sensors ? model->sensors->positions() : std::vector<Point>()},
          model->actuators.positions(),
          model->limit,
          model->timing,
          true,
          links};
}

DesignedLaw sampled_law(const Rig& rig, std::shared_ptr<const ControllerModel> model) {
  DesignedLaw result{.chain = chain_of(model), .controller = std::move(model)};
  result.chain.sensors = rig.sensors;
  result.chain.timing = sampled_timing(rig.sensors.interval, rig.sensors.delay, rig.step);
  return result;
}

ChainDesign user_chain(const Rig& rig, FeedbackLaw law) {
  ChainDesign chain = open_chain(rig);
  if (rig.sensors.interval + rig.sensors.delay + rig.sensors.noise > 0)
    chain.timing = sampled_timing(rig.sensors.interval, rig.sensors.delay, rig.step);
  chain.sensors.warm_up = chain.timing.delay;
  chain.reads_sensors = true;
  chain.links = [law = std::move(law), grid = chain.grid] {
    return Links{
        .law = [law, transform = Transform(grid), h = Field(grid.field_size()), q = Field(grid.field_size())](
                   const Evidence& evidence, std::span<double> commands) mutable {
          transform.to_field(evidence.film->height(), h);
          transform.to_field(evidence.film->flux(), q);
          for (double& value : h) value += 1;
          for (double& value : q) value += 2.0 / 3;
          law({evidence.time, h, q, evidence.readings}, commands);
        }};
  };
  return chain;
}

}  // namespace stillfilm
