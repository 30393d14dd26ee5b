// A rig on a linear plate, in frequency. A signal goes as exp(−iωt), and each update takes readings y and
// holds amplitudes u. Sampling folds all ω = (θ + 2πp) / interval onto one angle θ.
#pragma once

#include <functional>

#include "control/design/plate/plate_stretch.hpp"
#include "control/design/plate/wiener_hopf.hpp"

namespace stillfilm {

/// Leaves room above the cutoff of the noise, in which the design fades its spectra out.
inline double highest_frequency(double cutoff) { return std::max(1.6 * cutoff, 1.0); }

class PlateLoop {
 public:
  /// `plate` must outlive it. Nothing comes from the inlet above the frequency `top`. The circle has at least
  /// `least_angles`.
  PlateLoop(const PlateStretch& plate, const std::vector<Point>& jets, const ActuatorSet& actuators,
            const SensorSettings& sensors, const Timing& timing, double top, int least_angles,
            bool symmetric = true);

  const SpanClasses& classes() const { return classes_; }
  /// The angles on the circle, and the spacing of the frequencies.
  int angles() const { return angles_; }
  double resolution() const { return 2 * pi / (angles_ * timing_.interval); }

  /// One frequency of either sign and one mode m, in one of the distinct classes.
  struct Wave {
    int m, index, angle;
    double frequency;
    ComplexMatrix blown;  ///< From u to the input of each row of jets.
    ComplexVector read;   ///< y for a unit flow of the strip.
    double twins = 1;     ///< As FourierGrid::twins. They count in `read`, and must in a mean square.
  };
  using Take = std::function<void(const Wave&, const ComplexMatrix&)>;
  /// Goes through m ≥ 0 and ω ≥ 0. It calls reduce(heights of the sources), from several threads, and then
  /// take(wave, what that gave) for each of the up to four waves that it stands for, conjugated where ω < 0.
  void for_each_wave(const std::function<ComplexMatrix(const ComplexMatrix&)>& reduce, const Take& take,
                     const Monitor& monitor) const;
  /// The same, where all that is taken is the heights of the sources at these places.
  void for_each_wave_at(const std::vector<double>& places, const Take& take, const Monitor& monitor) const;

  /// For each class, the density of readings that are nothing but white noise of this standard deviation.
  std::vector<OnCircle> noisy_readings(double noise) const;

 private:
  struct Answer {
    ComplexMatrix reduced;
    ComplexVector seen;  // At each row of sensors, from the strip.
  };
  std::vector<JetRow> jet_rows() const;
  /// heights(m, frequencies) has as many columns for each frequency, which `answer` then takes.
  void hand_out(const std::function<ComplexMatrix(int, std::span<const double>)>& heights,
                const std::function<Answer(const ComplexMatrix&)>& answer, const Take& take,
                const Monitor& monitor) const;

  const PlateStretch& plate_;
  ActuatorSet actuators_;
  int slope_;
  SpanClasses classes_;
  Timing timing_;
  int angles_;
  int frequencies_;
};

}  // namespace stillfilm
