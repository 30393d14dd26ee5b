// One stage of a law, acting on a record of waves that is marched past its rows.
//
// The closed filter answers the readings that there would be without the stage's own waves. Those of sensors
// that the march has yet to reach are taken from linear theory, and put right when it gets there.
#pragma once

#include "analysis/plate/law_parts.hpp"
#include "analysis/plate/wave_march.hpp"
#include "control/design/plate/stages.hpp"
#include "core/random.hpp"

namespace stillfilm {

class MarchedStage {
 public:
  /// `march` must outlive it. `random` gives the sensors' noise.
  MarchedStage(WaveMarch& march, const Rig& rig, const LawOnRig& law, int part, Random& random);

  /// The x of its rows, in order.
  const std::vector<double>& rows() const { return rows_; }

  /// What the stage keeps of one march, from row to row.
  struct Memory {
    bool large = false;  ///< Whether the squares of the waves count, and the bounds of the amplitudes.
    double x = 0;
    WaveMarch::Waves own = {};    ///< Its jets' waves at x.
    ComplexMatrix readings = {};  ///< By sensor and by the frequency of the sampled record.
  };
  /// Changes the waves at one of rows().
  void act(WaveMarch::Waves& waves, double x, Memory& memory) const;

 private:
  void read(const WaveMarch::Waves& waves, double x, ComplexMatrix& readings) const;
  ComplexMatrix amplitudes(const ComplexMatrix& readings, bool clipped) const;
  /// Of one group's jets in one row, by frequency and mode.
  WaveMarch::Waves flows_of(const PointRow& row, const ComplexMatrix& amplitudes) const;

  WaveMarch& march_;
  FourierGrid grid_;
  ActuatorSet actuators_;
  WaveMarch::Waves read_;  // What a sensor makes of each wave.
  Timing timing_;
  std::vector<Point> jets_, sensors_;
  std::vector<double> rows_;
  int bins_;                            // The frequencies of the sampled record, of either sign.
  std::vector<ComplexMatrix> filters_;  // For those that are not negative.
  ComplexMatrix noise_;
};

}  // namespace stillfilm
