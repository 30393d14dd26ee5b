// The Kalman filter of a ControllerModel at work.
//
// The estimate is kept at the time of a reading, and a copy is carried to the time at which a command acts.
#pragma once

#include <memory>

#include "control/controller/controller_model.hpp"
#include "control/estimators/estimator.hpp"
#include "control/estimators/held_film.hpp"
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
  HeldFilm film_;
  PointSeries watched_;
  std::optional<PointSeries> sensors_;
  std::optional<PointCoupling> filter_;
  std::optional<Transform> transform_;  // For the whole surface.
  std::vector<Complex> estimate_, present_;
  std::vector<double> innovation_;
  Spectrum height_, seen_;
};

}  // namespace stillfilm
