#include "analysis/plate/plate_explanation.hpp"
#include "domain/plate/plate.hpp"
#include "io/csv_writer.hpp"
#include "physics/plate/inlet_noise.hpp"

namespace stillfilm {

Assessment Plate::assess(const LawOnTrial& trial, const Monitor& monitor) const {
  const Rig& rig = trial.request.rig;
  const DesignedLaw& law = trial.law;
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

  Json summary;
  summary["closed_loop"] = {{"verdict", along.stable ? "stable" : "unstable"},
                            {"explanation", explain_plate(rig, law, along, monitor)},
                            {"model", name(rig.plant.model)},
                            {"outlet_ratio", along.outlet_ratio()},
                            {"inlet_rms", along.without.front()},
                            {"outlet_rms", along.with.back()},
                            {"open_loop_outlet_rms", along.without.back()},
                            {"effort", along.effort}};
  summary["si"]["predicted_outlet_rms_m"] = along.with.back() * Scales(rig.plant.film).metres;
  return {.stable = along.stable,
          .measure = along.outlet_ratio(),
          .summary = summary,
          .tables = {{"along_plate.csv", table}},
          .along_plate = along};
}

}  // namespace stillfilm
