#pragma once

#include "control/laws/law.hpp"
#include "stillfilm/controller.hpp"

namespace stillfilm {

/// What a Controller is inside: the chain of a ControllerModel, with the user's sensors in place of its own.
struct ControllerParts {
  explicit ControllerParts(std::shared_ptr<const ControllerModel> model) : model(std::move(model)) {}

  std::shared_ptr<const ControllerModel> model;
  Chain chain{chain_of(model)};
  std::vector<Point> sensors = model->sensor_places(), actuators = model->actuator_places();
  std::vector<double> readings = std::vector<double>(sensors.size());  ///< NaN where they are missing.
  std::vector<double> imagined = readings;

  bool has_read = false;
  double updates = 0;  ///< Since control began. A setpoint is eased in by them.

  static ControllerParts& of(const Controller& controller) { return *controller.parts_; }
  static Controller controller_of(std::shared_ptr<const ControllerModel> model) {
    return Controller(std::make_unique<ControllerParts>(std::move(model)));
  }

  std::span<const double> update(std::span<const double> heights, bool acting, bool partial = false);
  /// Observes the readings that are likeliest to have come before those in `readings`.
  void imagine_past(const Matrix& backcast);
};

}  // namespace stillfilm
