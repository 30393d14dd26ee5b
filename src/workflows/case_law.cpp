#include "workflows/case_law.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "io/controller_file.hpp"
#include "io/gain_file.hpp"

namespace stillfilm {
namespace {

Json sensing_of(const ControllerModel& model) {
  return {{"sensors", model.sensor_count()},
          {"whole_surface", !model.sensors},
          {"interval", model.timing.interval},
          {"delay", model.timing.delay}};
}

}  // namespace

void store_law(const DesignedLaw& law, Results& results, const std::function<bool(const char*)>& is_there) {
  if (!results.stored()) return;
  if (law.controller && !is_there("controller.nc"))
    write_controller_file(results.file("controller.nc"), *law.controller);
  if (law.design && !is_there("gain.nc"))
    write_gain_file(results.file("gain.nc"), *law.design, results.monitor());
}

Json law_summary(const DesignedLaw& law) {
  Json summary = Json::object();
  if (const std::optional<Design>& design = law.design) {
    const Lattice& lattice = design->gain.lattice();
    summary["design"] = {{"model", name(design->conditions.plant.model)},
                         {"actuators", lattice.count()},
                         {"method", !design->method.empty()    ? design->method
                                    : lattice.cell_size() == 1 ? "lattice"
                                                               : "low-rank"},
                         {"translations", lattice.order()},
                         {"riccati_residual", design->riccati_residual},
                         {"uncontrollable_modes", design->uncontrollable_modes},
                         {"seconds", design->seconds}};
  }
  if (const std::optional<FilterReport>& filter = law.filter) {
    const ControllerModel& model = *law.controller;
    summary["estimator"] = sensing_of(model);
    summary["estimator"].update({{"states", model.modal().states.size()},
                                 {"riccati_residual", filter->residual},
                                 {"unseen_modes", filter->unseen_modes},
                                 {"seconds", filter->seconds}});
  }
  if (const std::optional<PlateDesign>& design = law.plate_design) {
    const ControllerModel& model = *law.controller;
    const auto* bank = std::get_if<BankForm>(&model.form);
    summary["design"] = {
        {"model", name(design->model)},
        {"actuators", model.actuators.count()},
        {"method", "wiener-hopf"},
        {"taps", (bank ? bank->middle() : model.filters()).cancel.cols() / model.sensor_count()},
        {"seconds", design->seconds}};
    summary["design"]["zeroing_time"] = design->zeroing_time;
    if (bank) summary["design"]["flow_range"] = {bank->tracker.flows.front(), bank->tracker.flows.back()};
    summary["estimator"] = sensing_of(model);
  }
  if (law.controller && !law.design && !law.plate_design) {
    const ControllerModel& model = *law.controller;
    summary["design"] = {{"actuators", model.actuators.count()}, {"method", "saved"}};
    summary["estimator"] = sensing_of(model);
  }
  return summary;
}

}  // namespace stillfilm
