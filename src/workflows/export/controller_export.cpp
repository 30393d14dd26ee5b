#include "workflows/export/controller_export.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/reduction/least_order.hpp"
#include "case/build.hpp"

#include "core/stopwatch.hpp"
#include "io/controller_file.hpp"
#include "io/controller_mat.hpp"
#include "io/controller_source.hpp"
#include "io/csv_writer.hpp"
#include "workflows/check/check.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

constexpr int highest_order = 2048;

std::vector<int> counted_from_one(std::vector<int> sensors) {
  for (int& sensor : sensors) ++sensor;
  return sensors;
}

/// Such as "sensor 2" or "any of the sensors 1, 3".
std::string any_of_sensors(const std::vector<int>& sensors) {
  return fmt::format("{} {}", sensors.size() == 1 ? "sensor" : "any of the sensors",
                     fmt::join(counted_from_one(sensors), ", "));
}

/// Such as "a growth of -0.1".
std::string measure_words(double measure, const Case& c) {
  const DomainKind& domain = kind_of(c.domain);
  return fmt::format("{} of {}", domain.traits().a_measure, domain.measure_text(measure, Scales(c.film)));
}

std::string explain_dead_sensors(const Reduction& found, const Case& c) {
  const OrderTrial& trial = found.trial;
  if (trial.dead.empty())
    return found.vital.empty() ? "" : " No sensor may fail: even the whole controller needs every one.";
  const LoopLoss worst = trial.worst_dead();
  std::string text;
  if (found.fatal.empty()) {
    text = fmt::format(
        " With any one {}sensor dead it is still stable, with {} at worst, and costs at most {:.3f} times as "
        "much "
        "as the whole controller then does.",
        std::ssize(trial.dead) == found.observer.shape.sensors ? "" : "spare ",
        measure_words(worst.measure.value_or(NAN), c), worst.cost_ratio);
  } else {
    text =
        fmt::format(" Unlike the whole controller, it is unstable without {}.", any_of_sensors(found.fatal));
  }
  if (found.vital.empty()) return text;
  return text +
         fmt::format(" Even the whole controller is unstable without {}.", any_of_sensors(found.vital));
}

std::string explain_reduction(const Reduction& found, const Case& c, long states) {
  const std::string loop = measure_words(found.trial.measure.value_or(NAN), c) + " in place of " +
                           kind_of(c.domain).measure_text(found.whole_measure, Scales(c.film));
  return fmt::format(
      "With {} real states in place of {}, the linearised loop is stable, with {}, and its cost is {:.3f} "
      "times as much.{}",
      found.observer.order(), states, loop, found.trial.cost_ratio, explain_dead_sensors(found, c));
}

std::string cost_words(const LoopLoss& loss) {
  if (std::isnan(loss.outlet_rms_ratio))
    return fmt::format("its cost differs by up to {:.1f}%", 100 * loss.scatter);
  return fmt::format("its cost is up to {:.3g} times as much, and the outlet's rms {:.3g} times",
                     loss.cost_ratio, loss.outlet_rms_ratio);
}

/// Empty if it handles missing readings as well as the whole controller does.
std::string trouble_with_missing_readings(const Reduction& found) {
  const OrderTrial& trial = found.trial;
  if (!found.fatal.empty()) return fmt::format("it is unstable without {}", any_of_sensors(found.fatal));
  if (!found.costly.empty())
    return fmt::format("without {} {}", any_of_sensors(found.costly), cost_words(trial.worst_dead()));
  if (!trial.dropouts || trial.bears_dropouts()) return "";
  return "while they drop out at random " + cost_words(*trial.dropouts);
}

void warn_of_losses(const Reduction& found, const ControllerModel& model, const Monitor& monitor) {
  const OrderTrial& trial = found.trial;
  if (!trial.good()) {
    monitor.warn(fmt::format(
        "--order {} is too low to do the controller's work: the cost is {:.3g} times as much{}{}",
        found.observer.order(), trial.cost_ratio,
        !std::isnan(trial.outlet_rms_ratio)
            ? fmt::format(", and the outlet's rms {:.3g} times", trial.outlet_rms_ratio)
            : "",
        model.guard ? fmt::format(", and the guard's heights are off by {:.2g}%", 100 * trial.guard_error)
                    : ""));
  }
  if (const std::string trouble = trouble_with_missing_readings(found); !trouble.empty()) {
    monitor.warn(
        fmt::format("an order of {} is too low to handle missing readings as the whole controller does: {}",
                    found.observer.order(), trouble));
  }
  if (model.setpoint)
    monitor.warn(
        "A, B, C and D of controller.mat flatten the film. To hold the target, add its bias to the command, "
        "and E times the bias to the next state, as controller.c does");
  if (model.guard)
    monitor.warn("controller.mat holds the linear law alone; the guard of control.floor is in controller.c");
}

void write_code(const ControllerCode& code, Results& results) {
  results.write("controller.h", code.header);
  results.write("controller.c", code.source);
}

/// For a controller that no model of the film can judge once it is reduced. Returns the summary's section.
Json export_filters(const ControllerModel& model, const ExportSettings& settings, Results& results) {
  if (settings.order) {
    throw InputError(fmt::format(
        "--order {}: a controller with control.adapt is exported whole; leave it out", *settings.order));
  }
  const ControllerCode code = code_of_filters(model);
  write_code(code, results);
  std::string explanation =
      model.identified
          ? "The law was found from logs, so its filters are written as they are."
          : "The law follows the flow, so its filters are written as they are. No fixed matrices can "
            "hold it, and there is no controller.mat.";
  if (model.identified && code.states <= highest_order) {
    write_controller_mat(results.file("controller.mat"), shift_register(model.filters(), shape_of(model)),
                         model);
  } else if (model.identified) {
    explanation += " Its matrices would be too large, so there is no controller.mat.";
  }
  write_controller_file(results.file("controller.nc"), model);
  return {{"format", settings.format}, {"explanation", explanation},
          {"order", code.states},      {"whole_order", code.states},
          {"cost_ratio", 1.0},         {"multiplications", code.multiplications}};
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
  c.sensors.dead = {};
  for (int g = 0; g < group_count(c); ++g) {
    group_of(c, g).dead = {};
    group_of(c, g).strength = 1;
  }
  return c;
}

}  // namespace

Json export_controller(const std::filesystem::path& source, const ExportSettings& settings,
                       const Destination& to, const Monitor& monitor) {
  const Case c = case_to_export(source, settings);
  const Stopwatch watch;
  Results results("export", c, to, monitor, {.needs = check_needs(c), .converts = true});
  const LawRequest request = load_request(c, results.monitor());
  const ControllerModel& model = *request.saved_controller;
  if (std::holds_alternative<BankForm>(model.form) ||
      (model.identified && !settings.order && std::holds_alternative<FilterForm>(model.form))) {
    Json summary = {{"export", export_filters(model, settings, results)}};
    summary["export"]["seconds"] = watch.seconds();
    return results.finish(summary);
  }
  const DesignedLaw law = sampled_law(request.rig, request.saved_controller);
  const DomainKind& domain = kind_of(c.domain);
  const Reduction found =
      reduce_controller(law.controller, *domain.reduced_loop(request.rig, law, results.monitor()),
                        settings.order, results.monitor());
  warn_of_losses(found, model, results.monitor());

  write_controller_mat(results.file("controller.mat"), found.observer, model);
  const ControllerCode code = code_of(found.observer, model);
  write_code(code, results);
  std::string table =
      "order,cost_ratio,outlet_rms_ratio,guard_error,dropout_cost_ratio,dead_sensor_cost_ratio,dead_sensor_"
      "scatter\n";
  for (const auto& [order, trial] : found.tried)
    table += csv_line({static_cast<int>(order), trial.cost_ratio, trial.outlet_rms_ratio,
                       model.guard ? trial.guard_error : NAN, trial.dropout_cost_ratio(),
                       trial.worst_dead().cost_ratio, trial.worst_dead().scatter});
  results.write("orders.csv", table);
  // A failure keeps the folder once this is there, so the rest comes first.
  write_controller_file(results.file("controller.nc"), in_state_space(model, found.observer));

  const auto states = static_cast<long>(Chain(chain_of(request.saved_controller)).state_size());
  const long order = found.observer.order();
  const std::string measure(domain.traits().measure_key);
  const LoopLoss worst = found.trial.worst_dead();
  Json summary;
  summary["export"] = {{"format", settings.format},
                       {"explanation", explain_reduction(found, c, states)},
                       {"order", order},
                       {"whole_order", states},
                       {"cost_ratio", found.trial.cost_ratio},
                       {measure, found.trial.measure.value_or(NAN)},
                       {"whole_" + measure, found.whole_measure},
                       {"multiplications", code.multiplications},
                       {"dropout_cost_ratio", found.trial.dropout_cost_ratio()},
                       {"dead_sensor_cost_ratio", worst.cost_ratio},
                       {"dead_sensor_" + measure, worst.measure.value_or(NAN)},
                       {"vital_sensors", counted_from_one(found.vital)},
                       {"fatal_sensors", counted_from_one(found.fatal)},
                       {"seconds", watch.seconds()}};
  if (model.guard) summary["export"]["guard_error"] = found.trial.guard_error;
  return results.finish(summary);
}

}  // namespace stillfilm
