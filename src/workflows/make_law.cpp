#include "workflows/make_law.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "case/layout.hpp"
#include "case/names.hpp"
#include "control/laws/lqg.hpp"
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
  const FourierGrid grid(c);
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

Design obtain_design(const Case& c, const Monitor& monitor) {
  if (c.control.gain_file.empty()) return design_gain(c, monitor);
  Design design = read_gain_file(c.control.gain_file);
  require_gain_fits(c, design.gain);
  const FourierGrid grid(c);
  design.gain = design.gain.resampled(grid);
  std::erase_if(design.uncontrollable_modes,
                [&](Mode mode) { return mode.n > grid.max_n() || mode.m > grid.max_m(); });
  return design;
}

PreparedLaw make_law(const Case& c, const Monitor& monitor) {
  PreparedLaw law;
  switch (c.control.law) {
    case Law::none:
      break;
    case Law::proportional:
      law.linear = proportional_law(c, actuator_positions(c));
      break;
    case Law::lqr:
      if (c.control.gain_file.empty()) require_readable_state(c, c.control.model);
      law.design = obtain_design(c, monitor);
      law.linear = lqr_law(c, *law.design);
      break;
    case Law::lqg:
      law.design = obtain_design(c, monitor);
      law.lqg = design_lqg(c, *law.design, monitor);
      law.feedback = make_lqg_feedback(c, law.lqg->controller);
      break;
  }
  if (law.linear) law.feedback = make_feedback(*law.linear);
  return law;
}

void use_stored_controller(const Case& c, const std::filesystem::path& file, PreparedLaw& law) {
  const auto outline = [](const ControllerModel& model) {
    return std::tuple(model.grid.nx(), model.grid.nz(), model.actuators.count(),
                      model.sensors ? model.sensors->count() : 0, model.interval, model.delay);
  };
  std::shared_ptr<const ControllerModel>& controller = law.lqg.value().controller;
  ControllerModel stored = read_controller_file(file);
  if (outline(stored) != outline(*controller)) {
    throw InputError(
        fmt::format("{} is the controller of another case; move it away to design it again", file.string()));
  }
  controller = std::make_shared<const ControllerModel>(std::move(stored));
  law.feedback = make_lqg_feedback(c, controller);
}

nlohmann::ordered_json design_summary(const Design& design) {
  const Lattice& lattice = design.gain.lattice();
  auto modes = nlohmann::ordered_json::array();
  for (const Mode mode : design.uncontrollable_modes) modes.push_back({mode.n, mode.m});
  return {{"model", name(design.model)},
          {"actuators", lattice.count()},
          {"method", lattice.cell_size() == 1 ? "lattice" : "low-rank"},
          {"translations", lattice.order()},
          {"riccati_residual", design.riccati_residual},
          {"uncontrollable_modes", modes},
          {"seconds", design.seconds}};
}

nlohmann::ordered_json estimator_summary(const LqgDesign& design) {
  const ControllerModel& model = *design.controller;
  auto modes = nlohmann::ordered_json::array();
  for (const Mode mode : design.unseen_modes) modes.push_back({mode.n, mode.m});
  return {{"sensors", model.sensors ? model.sensors->count() : model.grid.field_size()},
          {"whole_surface", !model.sensors},
          {"interval", model.interval},
          {"delay", model.delay},
          {"states", model.states.size()},
          {"riccati_residual", design.filter_residual},
          {"unseen_modes", modes},
          {"seconds", design.seconds}};
}

}  // namespace stillfilm
