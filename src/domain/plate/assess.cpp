#include "analysis/plate/large_waves.hpp"
#include "analysis/plate/plate_explanation.hpp"
#include "analysis/plate/rehearsal.hpp"
#include "domain/plate/along_plate.hpp"
#include "domain/plate/plate.hpp"
#include "io/csv_writer.hpp"
#include "physics/plate/inlet_noise.hpp"

#include <fmt/format.h>

namespace stillfilm {

Assessment Plate::assess(const LawOnTrial& trial, const Monitor& monitor) const {
  const Rig& rig = trial.request.rig;
  const DesignedLaw& law = trial.law;
  auto plate =
      law.plate_design && law.plate_design->model == rig.plant.model ? law.plate_design->plate : nullptr;
  if (!plate) plate = std::make_shared<const LinearPlate>(rig.plant, rig.actuators, rig.plant.grid.max_m());
  const Inlet inlet = predicted_inlet(rig);
  warn_of_noise_on_grid(rig.plant, inlet, monitor);
  const InletFlow flow(rig.plant, inlet);
  PlatePrediction along = predict_along_plate(rig, *plate, flow, law, monitor);
  expect_large_waves(along, rig, flow, monitor);
  rehearse_bursts(along, rig, law, trial.end, monitor);

  Json summary;
  summary["closed_loop"] = {{"verdict", along.stable ? "stable" : "unstable"},
                            {"explanation", explain_plate(rig, law, along, monitor)},
                            {"model", name(rig.plant.model)},
                            {"expected_outlet_rms", along.expected_with.back()},
                            {"expected_open_loop_outlet_rms", along.expected_without.back()},
                            {"outlet_ratio", along.outlet_ratio()},
                            {"inlet_rms", along.without.front()},
                            {"outlet_rms", along.with.back()},
                            {"open_loop_outlet_rms", along.without.back()},
                            {"effort", along.effort}};
  for (int g = 0; g < std::ssize(along.efforts); ++g) {
    const Measure measure = rig.actuators.groups[g].measure(rig.plant.grid);
    summary["closed_loop"]["efforts"].push_back(along.efforts[g]);
    summary["si"][fmt::format("efforts_{}", names_of(measure).key)].push_back(
        along.efforts[g] * Scales(rig.plant.film).unit(measure));
  }
  const double metres = Scales(rig.plant.film).metres;
  summary["si"]["expected_outlet_rms_m"] = along.expected_with.back() * metres;
  summary["si"]["expected_open_loop_outlet_rms_m"] = along.expected_without.back() * metres;
  summary["si"]["predicted_outlet_rms_m"] = along.with.back() * metres;
  return {.stable = along.stable,
          .measure = along.outlet_ratio(),
          .summary = summary,
          .tables = {{"along_plate.csv", csv_table(predicted_along_plate(along, rig.plant.grid))}},
          .along_plate = along};
}

}  // namespace stillfilm
