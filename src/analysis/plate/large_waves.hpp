// What a run will leave along a plate. Linear theory misses three things: waves level off; a linear law
// leaves about the square of the waves that reach its jets, and that grows again; and jets have a limit.
//
// One record of the inlet's waves is marched down the plate twice, with those and without. The exact linear
// prediction is corrected by the difference, so it stands where waves are small.
#pragma once

#include "analysis/plate/plate_prediction.hpp"
#include "analysis/plate/wave_march.hpp"

namespace stillfilm {

/// It does not depend on the layout, so one serves many.
class LargeWaves {
 public:
  /// `flow` is of the simulated model. `interval` is the law's, if there is one.
  LargeWaves(const Rig& rig, const InletFlow& flow, std::optional<double> interval, const Monitor& monitor);

  /// At the places of `linear`, with its law and without. NaN with a law that is not stable.
  std::vector<double> with_law(const Rig& rig, const PlatePrediction& linear, const Monitor& monitor);
  std::vector<double> without_law(const PlatePrediction& linear, const Monitor& monitor);

 private:
  WaveMarch march_;
  WaveMarch::Waves inlet_;
};

/// Fills in the expected rms of a linear prediction.
void expect_large_waves(PlatePrediction& prediction, const Rig& rig, const InletFlow& flow,
                        const Monitor& monitor);

}  // namespace stillfilm
