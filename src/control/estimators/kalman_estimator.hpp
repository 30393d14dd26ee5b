// The Kalman filter of a ControllerModel at work.
//
// With the delay between d − 1 and d intervals, a reading is taken while the amplitudes given d updates ago
// are held. The estimate is kept at the time of the reading, and a copy is carried to the present.
#pragma once

#include <memory>

#include "control/controller/controller_model.hpp"
#include "control/estimators/estimator.hpp"
#include "control/estimators/point_coupling.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

class KalmanEstimator final : public Estimator {
 public:
  explicit KalmanEstimator(std::shared_ptr<const ControllerModel> model);

  void expect(std::span<double> heights) override;
  std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& applied) override;
  void under_jets(std::span<double> waves) override { watched_.sample(*height(present_), waves); }
  void advance(ActuatorBank& applied) override;
  std::span<Complex> memory() override { return estimate_; }
  const Spectrum* height(std::span<const Complex> state) override;

 private:
  void weigh(std::span<const double> heights);

  std::shared_ptr<const ControllerModel> model_;
  Hold whole_interval_, to_update_, to_reading_;
  PointSeries watched_;
  std::optional<PointSeries> sensors_;
  std::optional<PointCoupling> filter_;
  std::optional<Transform> transform_;  // For the whole surface.
  std::vector<Complex> estimate_, present_;
  std::vector<double> innovation_;
  Spectrum height_, seen_;
};

}  // namespace stillfilm
