#include "workflows/check/check.hpp"

#include "analysis/plate/plate_explanation.hpp"
#include "case/build.hpp"
#include "case/validate.hpp"
#include "control/laws/steering.hpp"
#include "io/csv_writer.hpp"
#include "physics/plate/inlet_noise.hpp"
#include "physics/scales.hpp"
#include "workflows/saved_law.hpp"
#include "workflows/shape.hpp"

namespace stillfilm {
namespace {

std::string eigenvalue_rows(const char* loop, const std::vector<LoopEigenvalue>& eigenvalues) {
  std::string rows;
  for (const auto& [value, mode] : eigenvalues)
    rows += csv_line({loop, value.real(), std::abs(value.imag()), mode.n, mode.m});
  return rows;
}

void add_prediction(Json& summary, const Prediction& prediction, const Scales& si) {
  constexpr std::array verdicts = {"stable", "neutral", "unstable"};
  const double frequency = std::abs(prediction.leading().value.imag());
  summary["si"] = {{"closed_loop_growth_per_s", prediction.growth() / si.seconds},
                   {"closed_loop_frequency_hz", si.hertz(frequency)}};
  Json& section = summary["closed_loop"] = {{"verdict", verdicts.at(std::size_t(prediction.verdict))},
                                            {"explanation", prediction.explanation},
                                            {"model", name(prediction.model)},
                                            {"growth", prediction.growth()},
                                            {"frequency", frequency},
                                            {"mode", prediction.leading().mode},
                                            {"open_loop_growth", prediction.open.at(0).value.real()},
                                            {"unreachable_modes", prediction.unreachable}};
  add_missed_waves(section, prediction.beyond);
  if (prediction.unseen) section["unseen_modes"] = *prediction.unseen;
  if (prediction.stagger) section["suggested_stagger"] = name(*prediction.stagger);
  if (prediction.design_growth) section["design_model_growth"] = *prediction.design_growth;
}

CheckResult check_on_plate(const Rig& rig, const DesignedLaw& law, Results& results) {
  const Monitor& monitor = results.monitor();
  auto plate =
      law.plate_design && law.plate_design->model == rig.plant.model ? law.plate_design->plate : nullptr;
  if (!plate)
    plate = std::make_shared<const LinearPlate>(rig.plant, rig.jet_size, rig.plant.grid.max_m(), monitor);
  const Inlet inlet = predicted_inlet(rig);
  warn_of_noise_on_grid(rig.plant, inlet, monitor);
  const PlatePrediction along = predict_along_plate(rig, *plate, InletFlow(rig.plant, inlet), law, monitor);
  std::string table = "x,without_law,with_law\n";
  for (std::size_t i = 0; i < along.x.size(); ++i)
    table += csv_line({along.x[i], along.without[i], along.with[i]});
  results.write("along_plate.csv", table);

  Json summary = law_summary(law);
  summary["closed_loop"] = {{"verdict", along.stable ? "stable" : "unstable"},
                            {"explanation", explain_plate(rig, law, along, monitor)},
                            {"model", name(rig.plant.model)},
                            {"outlet_ratio", along.outlet_ratio()},
                            {"inlet_rms", along.without.front()},
                            {"outlet_rms", along.with.back()},
                            {"open_loop_outlet_rms", along.without.back()},
                            {"effort", along.effort}};
  summary["si"]["predicted_outlet_rms_m"] = along.with.back() * Scales(rig.plant.film).metres;
  return {.summary = summary, .along_plate = along};
}

}  // namespace

Resources check_needs(const Case& c) {
  return {is_plate(c) ? 0 : law_needs(c).memory + ModalFilm::memory(plant_of(c))};
}

CheckResult check_law(const Case& c, const LawRequest& request, const DesignedLaw& law, Results& results) {
  if (is_plate(c)) return check_on_plate(request.rig, law, results);
  const Prediction prediction =
      predict({request, law, c.actuators.layout, c.sensors.layout, results.beyond()}, results.monitor());
  results.write("eigenvalues.csv", "loop,growth,frequency,n,m\n" + eigenvalue_rows("open", prediction.open) +
                                       eigenvalue_rows("closed", prediction.closed));
  CheckResult result{prediction, law_summary(law)};
  add_prediction(result.summary, prediction, Scales(c.film));
  result.shape = add_shape(result.summary, c, request.rig, law, results);
  if (result.shape) {
    Json& section = result.summary["closed_loop"];
    section["target_error"] = result.summary["target"]["error"];
    section["explanation"] =
        prediction.explanation +
        " That is the loop around the flat film. Around a steep target it may differ, which a run shows.";
  }
  return result;
}

CheckResult check_workflow(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  Results results("check", c, to, monitor, {check_needs(c)});
  const LawRequest request = load_request(c, results.monitor());
  CheckResult result = check_law(c, request, steered_law(request, results.monitor()), results);
  result.summary = results.finish(result.summary);
  return result;
}

}  // namespace stillfilm
