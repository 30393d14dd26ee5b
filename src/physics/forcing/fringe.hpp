// Behind the outlet ∂t becomes ∂t + σ(x), acting on the departure from the flat film. That part is split off,
// and applied after each step as the factor exp(−σ dt), which is stable for any σ.
#pragma once

#include "physics/forcing/forcing.hpp"
#include "physics/model.hpp"
#include "spectral/fftw_plan.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class Fringe final : public Forcing {
 public:
  explicit Fringe(const Plant& plant);

  bool damps() const override { return true; }
  void damp(ModeArray& film, int states, double dt, const Team& team) override;

 private:
  FourierGrid grid_;
  std::vector<double> rates_, changes_;
  double dt_ = 0;  // Of `changes_`.
  FftwPlan to_points_, to_modes_;
  std::vector<std::array<AlignedVector<Complex>, 2>> scratch_;  // For each worker.
};

}  // namespace stillfilm
