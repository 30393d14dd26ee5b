// The working part of a Controller: the update of controller_model.hpp.
//
// With the delay between d − 1 and d intervals, a reading is taken while the amplitudes given d updates ago
// are held. The estimate is kept at the time of the reading, and a copy is carried to the present.
#pragma once

#include <memory>

#include "control/controller_model.hpp"
#include "control/estimators/point_coupling.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/controller.hpp"

namespace stillfilm {

class ControllerState {
 public:
  explicit ControllerState(std::shared_ptr<const ControllerModel> model);
  static Controller controller_of(std::shared_ptr<const ControllerModel> model) {
    return Controller(std::move(model));
  }
  static ControllerState& of(const Controller& controller) { return *controller.state_; }

  const ControllerModel& model() const { return *model_; }
  const std::vector<Point>& sensors() const { return sensors_; }

  /// Takes one set of readings, and brings the estimate to the present.
  void read(std::span<const double> heights);
  /// One of these follows each read().
  std::span<const double> act();
  void rest();

  /// The spread amplitudes that were held from the reading to the next update, until act() or rest(); after
  /// them, those held from there to the next reading.
  const Spectrum& oldest_forcing() const { return given_.front().forcing; }
  /// The spectrum of h − 1 as estimated at the last update.
  const Spectrum& estimated_height();

  /// The estimate as real and imaginary parts, then the amplitudes within the delay, oldest first.
  std::size_t memory_size() const;
  void save(std::span<double> memory) const;
  void restore(std::span<const double> memory);

 private:
  struct Given {
    std::vector<double> amplitudes;
    Spectrum forcing;
  };

  void correct(std::span<const double> heights);
  void give();

  std::shared_ptr<const ControllerModel> model_;
  std::vector<Point> sensors_;
  Hold whole_interval_, to_update_, to_reading_;
  PointSeries actuator_series_;
  PointCoupling regulator_;
  std::optional<PointSeries> sensor_series_;
  std::optional<PointCoupling> filter_;
  std::optional<Transform> transform_;  // For the whole surface.

  std::vector<Complex> estimate_, present_;
  std::vector<Given> given_;  // Oldest first; with no delay, only the newest.
  std::vector<double> amplitudes_, innovation_;
  Spectrum height_, seen_;
};

}  // namespace stillfilm
