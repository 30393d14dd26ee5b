#include "workflows/case_law.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "io/controller_file.hpp"
#include "io/gain_file.hpp"

namespace stillfilm {
namespace {

/// A gain belongs to its domain and its actuators; the grid and the film may change under it.
void require_gain_fits(const Case& c, const Gain& gain) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError(
        fmt::format("control.gain_file = \"{}\": {}. A saved gain needs the domain and the actuators of "
                    "its design, which are in the case.toml beside it",
                    c.control.gain_file.string(), reason));
  };
  const FourierGrid grid = grid_of(c);
  const FourierGrid& saved = gain.grid();
  const auto differ = [](double a, double b, double size) { return std::abs(a - b) > 1e-7 * size; };
  if ((saved.nz() == 1) != (grid.nz() == 1)) {
    refuse(fmt::format("the gain is for a {}-dimensional film, but grid.nz = {}",
                       saved.nz() == 1 ? "two" : "three", grid.nz()));
  }
  if (differ(saved.length(), grid.length(), grid.length())) {
    refuse(fmt::format("the gain is for domain.length = {}, not {}", saved.length(), grid.length()));
  }
  if (differ(saved.width(), grid.width(), grid.width())) {
    refuse(fmt::format("the gain is for domain.width = {}, not {}", saved.width(), grid.width()));
  }
  const std::vector<Point> positions = actuator_positions(c);
  const std::vector<Point>& designed = gain.lattice().positions();
  if (positions.size() != designed.size()) {
    refuse(
        fmt::format("the gain is for {} actuators, but the case has {}", designed.size(), positions.size()));
  }
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (differ(positions[i].x, designed[i].x, grid.length()) ||
        differ(positions[i].z, designed[i].z, grid.width())) {
      refuse(fmt::format("the gain has actuator {} at ({:g}, {:g}), but the case has it at ({:g}, {:g})",
                         i + 1, designed[i].x, designed[i].z, positions[i].x, positions[i].z));
    }
  }
}

}  // namespace

LawRequest load_request(const Case& c) {
  LawRequest request = request_of(c);
  if (c.control.gain_file.empty() || c.control.law == Law::none) return request;
  Design& design = request.saved_gain.emplace(read_gain_file(c.control.gain_file));
  require_gain_fits(c, design.gain);
  const FourierGrid& grid = design.conditions.plant.grid = grid_of(c);
  design.gain = design.gain.resampled(grid);
  std::erase_if(design.uncontrollable_modes, [&](Mode mode) { return !grid.holds(mode); });
  return request;
}

void load_controller(LawRequest& request, const std::filesystem::path& file) {
  const Rig& rig = request.rig;
  const Timing timing = sampled_timing(rig.sensors.interval, rig.sensors.delay, rig.step);
  const auto model = std::make_shared<const ControllerModel>(read_controller_file(file));
  if (model->grid != rig.plant.grid.shown() || model->actuators.count() != rig.jets.size() ||
      (model->sensors ? model->sensors->count() : 0) != rig.sensors.positions.size() ||
      model->timing.interval != timing.interval || model->timing.delay != timing.delay) {
    throw InputError(
        fmt::format("{} is the controller of another case; move it away to design it again", file.string()));
  }
  request.saved_controller = model;
}

void store_law(const DesignedLaw& law, Results& results, const std::function<bool(const char*)>& is_there) {
  if (!results.stored()) return;
  if (law.controller && !is_there("controller.nc")) {
    const Film& film = law.design ? law.design->conditions.plant.film : law.plate_design.value().film;
    write_controller_file(results.file("controller.nc"), film, *law.controller);
  }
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
    summary["estimator"] = {{"sensors", model.sensor_count()},      {"whole_surface", !model.sensors},
                            {"interval", model.timing.interval},    {"delay", model.timing.delay},
                            {"states", model.states.size()},        {"riccati_residual", filter->residual},
                            {"unseen_modes", filter->unseen_modes}, {"seconds", filter->seconds}};
  }
  if (const std::optional<PlateDesign>& design = law.plate_design) {
    const ControllerModel& model = *law.controller;
    summary["design"] = {{"model", name(design->model)},
                         {"actuators", model.actuators.count()},
                         {"method", "wiener-hopf"},
                         {"taps", model.cancel.cols() / model.sensor_count()},
                         {"seconds", design->seconds}};
    summary["estimator"] = {{"sensors", model.sensor_count()},
                            {"whole_surface", false},
                            {"interval", model.timing.interval},
                            {"delay", model.timing.delay}};
  }
  return summary;
}

}  // namespace stillfilm
