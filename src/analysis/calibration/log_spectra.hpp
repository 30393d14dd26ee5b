// A log in frequency, as far up as a film carries waves. A signal goes as exp(−iωt), and the bins are scaled
// so that the sum of their squares is half the signal's variance.
#pragma once

#include "control/identification/recording.hpp"
#include "spectral/fftw_plan.hpp"

namespace stillfilm {

class LogSpectra {
 public:
  LogSpectra(const Recording& log, double top);

  long bins() const { return bins_; }
  double spacing() const { return spacing_; }
  double frequency(long bin) const { return spacing_ * static_cast<double>(bin); }
  /// Whether a bin is in the band that is fitted, clear of the drift below it and of its faded top.
  bool in_band(long bin) const { return frequency(bin) > 0.05 * top_ && frequency(bin) < top_; }

  /// The bins as a complex signal at samples() even times, and back. Both keep the sum of squares.
  ComplexVector in_time(const ComplexVector& spectrum) const;
  ComplexVector in_frequency(const ComplexVector& signal) const;
  long samples() const { return samples_; }

  /// A weight for each of those times. It is 0 wherever these sensors' readings are not to be trusted, and
  /// for `memory` after that, and after the start.
  Vector window(const std::vector<int>& sensors, double memory) const;
  /// The band of a spectrum, seen through a window.
  ComplexVector through(const Vector& window, const ComplexVector& spectrum) const;
  /// The mean of each bin's neighbours.
  Vector smoothed(const Vector& values) const;
  /// The variance of the waves at a sensor, without its noise and drift.
  double wave_variance(int sensor) const;

  struct Sensor {
    StraightLine line;  ///< With its slope for each unit of time.
    double variance;
    double noise;  ///< The variance of a reading's error, from the highest frequencies.
    std::vector<bool> lost;
  };

  double interval, duration;
  ComplexMatrix readings, commands;  ///< Bins × channels.
  Vector mean_commands;
  std::vector<Sensor> sensors;
  /// The rms of the sensors' white noise, its error, and what it adds to the square of a bin.
  double noise = 0, noise_error = 0, noise_in_bin = 0;

 private:
  void pool_noise(double bins_each);

  double top_, spacing_, edge_;
  long bins_, samples_;
  FftwPlan to_time_, to_frequency_;
  Vector fade_;
};

}  // namespace stillfilm
