// The rms of small waves along an open plate, with a law and without, in the long run.
#pragma once

#include "control/design/plate/plate_design.hpp"
#include "control/laws/law.hpp"

namespace stillfilm {

struct LawOnRig;

struct PlatePrediction {
  /// False if the loop through the jets and the sensors grows. The rms with the law is then NaN.
  bool stable = true;
  /// Over z and time, at even places from the inlet to the last point of the grid.
  std::vector<double> x, without, with;
  /// The variance at the outlet with the law, by |m|.
  std::vector<double> outlet_by_mode;
  double effort = 0;                 ///< The rms of the amplitudes.
  std::vector<double> efforts = {};  ///< The same for each group.
  int stages = 1;
  double clearance = 1;                      ///< Of a stable loop; see ClosedFilter.
  std::shared_ptr<const LawOnRig> law = {};  ///< Null if there is none, or it is not stable.
  /// What a run should leave at the same places, once large waves are counted. See large_waves.hpp.
  std::vector<double> expected_without = {}, expected_with = {};
  /// The largest |h − 1| under the actuators' bias, if the waves will notice it, and else 0.
  double deep_dent = 0;

  double outlet_ratio() const { return with.back() / without.back(); }
  /// At the first place from `place` on.
  std::size_t index_at(double place) const;
};

/// Those of a PlatePrediction.
std::vector<double> places_along(const Rig& rig);

/// The case's inlet, or if that is quiet the noise that a design expects.
Inlet predicted_inlet(const Rig& rig);

/// `plate` and `flow` are of the simulated model. `without` saves work, if another prediction has it.
PlatePrediction predict_along_plate(const Rig& rig, const LinearPlate& plate, const InletFlow& flow,
                                    const DesignedLaw& law, const Monitor& monitor,
                                    const std::vector<double>& without = {});

/// The same at the outlet alone, which is far quicker.
PlatePrediction predict_at_outlet(const Rig& rig, const LinearPlate& plate, const InletFlow& flow,
                                  const DesignedLaw& law, const Monitor& monitor,
                                  const std::vector<double>& without = {});

}  // namespace stillfilm
