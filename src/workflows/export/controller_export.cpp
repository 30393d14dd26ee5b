#include "workflows/export/controller_export.hpp"

#include <fmt/format.h>

#include "analysis/reduction/least_order.hpp"
#include "case/build.hpp"

#include "core/stopwatch.hpp"
#include "io/controller_mat.hpp"
#include "io/controller_source.hpp"
#include "io/csv_writer.hpp"
#include "workflows/check/check.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

constexpr int highest_order = 2048;

std::string explain_reduction(const Reduction& found, const Case& c, long states) {
  const Scales si(c.film);
  const std::string loop =
      is_plate(c)
          ? fmt::format("an outlet ratio of {:.3g} in place of {:.3g}", found.measure, found.whole_measure)
          : fmt::format("a growth of {} in place of {}", si.rate_text(found.measure),
                        si.rate_text(found.whole_measure));
  return fmt::format(
      "With {} real states in place of {}, the linearised loop is stable, with {}, and its cost is {:.3f} "
      "times as much.",
      found.observer.order(), states, loop, found.trial.cost_ratio);
}

void warn_of_losses(const Reduction& found, const ControllerModel& model, const Monitor& monitor) {
  const OrderTrial& trial = found.trial;
  if (!trial.good()) {
    monitor.warn(fmt::format(
        "--order {} is too low to do the controller's work: the cost is {:.3g} times as much{}{}",
        found.observer.order(), trial.cost_ratio,
        model.grid.open() ? fmt::format(", and the outlet's rms {:.3g} times", trial.outlet_rms_ratio) : "",
        model.guard ? fmt::format(", and the guard's heights are off by {:.2g}%", 100 * trial.guard_error)
                    : ""));
  }
  if (model.setpoint)
    monitor.warn(
        "A, B, C and D of controller.mat flatten the film. To hold the target, add its bias to the command, "
        "and E times the bias to the next state, as controller.c does");
  if (model.guard)
    monitor.warn("controller.mat holds the linear law alone; the guard of control.floor is in controller.c");
}

Case case_to_export(const std::filesystem::path& source, const ExportSettings& settings) {
  if (settings.order && (*settings.order < 0 || *settings.order > highest_order))
    throw InputError(fmt::format("--order {}: must be from 0 to {}", *settings.order, highest_order));
  Case c = case_with_stored_controller(source);
  if (sensor_positions(c).empty())
    throw InputError(
        fmt::format("the controller in {} reads the whole surface; design one with point sensors, such as "
                    "sensors.grid = [4, 4]",
                    source.string()));
  // The controller is judged on a sound rig.
  c.actuators.dead = c.sensors.dead = {};
  c.actuators.strength = 1;
  return c;
}

}  // namespace

Json export_controller(const std::filesystem::path& source, const ExportSettings& settings,
                       const Destination& to, const Monitor& monitor) {
  const Case c = case_to_export(source, settings);
  const Stopwatch watch;
  Results results("export", c, to, monitor, {check_needs(c)});
  const LawRequest request = load_request(c, results.monitor());
  const ControllerModel& model = *request.saved_controller;
  const DesignedLaw law = sampled_law(request.rig, request.saved_controller);
  const Reduction found = reduce_controller(request.rig, law, settings.order, results.monitor());
  warn_of_losses(found, model, results.monitor());

  write_controller_mat(results.file("controller.mat"), found.observer, model);
  results.write("controller.h", controller_header(found.observer, model));
  results.write("controller.c", controller_source(found.observer, model));
  std::string table = "order,cost_ratio,outlet_rms_ratio,guard_error\n";
  for (const auto& [order, trial] : found.tried)
    table += csv_line({static_cast<int>(order), trial.cost_ratio, is_plate(c) ? trial.outlet_rms_ratio : NAN,
                       model.guard ? trial.guard_error : NAN});
  results.write("orders.csv", table);

  const auto states = static_cast<long>(Chain(chain_of(request.saved_controller)).state_size());
  const ObserverShape shape = found.observer.shape;
  const long order = found.observer.order();
  const std::string measure = is_plate(c) ? "outlet_ratio" : "growth";
  Json summary;
  summary["export"] = {
      {"format", settings.format},
      {"explanation", explain_reduction(found, c, states)},
      {"order", order},
      {"whole_order", states},
      {"cost_ratio", found.trial.cost_ratio},
      {measure, found.measure},
      {"whole_" + measure, found.whole_measure},
      {"multiplications", order * (order + shape.inputs()) + shape.outputs() * (order + shape.sensors)},
      {"seconds", watch.seconds()}};
  if (model.guard) summary["export"]["guard_error"] = found.trial.guard_error;
  return results.finish(summary);
}

}  // namespace stillfilm
