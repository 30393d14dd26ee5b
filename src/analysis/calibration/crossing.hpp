// The waves' way from one row of sensors to the next. The second row's readings are predicted from the first
// row's, and from the commands to the jets between them:
//
//     ŷ = Σ_m exp(i k Δx + i l z) (the wave m at the first row) + Σ_jets launch exp(i k Δx) (the jet's flow)
//
// Jets that blow or suck on average change the flow behind them, and so k. A fit needs no model of what comes
// from the inlet, or of the law that was at work.
#pragma once

#include "analysis/calibration/rig_guess.hpp"

namespace stillfilm {

/// By |m|.
using WaveTable = std::vector<GuessedWaves>;

/// How far the waves of a crossing agree with a guess.
struct Agreement {
  double explained = 0;  ///< The share of the second row's variance that is predicted.
  double strength = 0;   ///< The square of the prediction over the noise, summed over the bins.
  double misfit = 0;     ///< The relative error of the prediction that is too steady to be noise.
  double squares = 0;    ///< The χ² of that error, with `freedom` degrees.
  int freedom = 0;
};

class Crossing {
 public:
  /// `from` may be empty. `rig` gives the positions, and must outlive it, as must `log`.
  Crossing(const LogSpectra& log, const Rig& rig, std::vector<int> from, std::vector<int> to,
           std::vector<int> jets);

  /// Works out the waves at the first row, from its readings.
  void resolve_waves(const RigGuess& guess, const WaveTable& waves);
  /// Bins × sensors. Large waves are not quite linear, so k gains `shift` times its real part. The jets'
  /// waves are larger by the share `jets_error`.
  ComplexMatrix predicted(const RigGuess& guess, const WaveTable& waves, Complex shift = 0,
                          Complex jets_error = 0) const;
  /// What is left of the readings, at the times that can be predicted.
  ComplexMatrix unexplained(const ComplexMatrix& prediction) const;
  /// Weighs each frequency by how well this prediction does near it.
  void weigh(const ComplexMatrix& prediction);
  /// The real and imaginary parts of each bin have a variance of about 1.
  ComplexMatrix residuals(const ComplexMatrix& prediction) const {
    return weights_.asDiagonal() * unexplained(prediction);
  }
  Agreement agreement(const ComplexMatrix& prediction) const;

  /// The share of the log that it can use.
  double usable() const {
    return window_.squaredNorm() * 2 * pi / (log_->spacing() * log_->duration * window_.size());
  }
  /// The larger of the two rows' variances.
  double wave_variance() const;
  /// The mean of (h − 1)² on the way, roughly.
  double variance_on_way() const;
  /// The size of the relative change that its jets make in the mean flow.
  double flow_step(const RigGuess& guess) const;
  double length(const RigGuess& guess) const;
  const ComplexMatrix& measured() const { return measured_; }

  std::vector<int> from, to, jets;

 private:
  double variance_of(const std::vector<int>& row) const;
  /// The integral of flow_change_at().
  double change_along(double start, double end, const RigGuess& guess) const;
  ComplexMatrix windowed(const ComplexMatrix& spectra) const;

  const LogSpectra* log_;
  const Rig* rig_;
  Vector window_, weights_;
  ComplexMatrix measured_;
  ComplexMatrix arriving_;  // Bins × modes, from −m to m.
};

}  // namespace stillfilm
