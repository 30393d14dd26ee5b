// The margins of a continuous law that is stable, by Nyquist's criterion.
//
// It can only become unstable by way of an eigenvalue λ = iω, for which, with G and F as in OpenLoop,
//
//     det(I − strength (exp(−λ delay) G(λ) + F) / (1 + lag λ)) = 0.
//
// Strength, delay and lag are scalars there. So each point of a locus tells which value of them, if any, puts
// an eigenvalue at its frequency, and the least over all the loci is the margin. No search is needed, and so
// none can step over a window of instability.
#pragma once

#include <map>
#include <vector>

#include "analysis/robustness/open_loop.hpp"

namespace stillfilm {

/// How far a loop may be changed.
struct Leeway {
  double less_gain, more_gain;  ///< The |logarithm| of a factor on the strength.
  double delay, lag;            ///< Added.
};

struct Crossings {
  Leeway first;  ///< The least changes that put an eigenvalue on the axis.
  /// The poles of the open and the closed loop that a path along the axis must heed, with Im ≥ 0.
  std::vector<Complex> landmarks;
};

/// Where nothing crosses before `most`, that is the answer.
Crossings first_crossings(const OpenLoop& loop, const Leeway& most, const Monitor& monitor);

/// Moving the jets is no scalar change. The loop stays stable if its determinant, over that of the unchanged
/// loop, does not wind round zero. That ratio has a pole at each eigenvalue of the unchanged loop, and one
/// that crosses the axis leaves a zero just opposite, so the path must stop at each of the landmarks.
class MisplacedJets {
 public:
  MisplacedJets(OpenLoop loop, const std::vector<Complex>& landmarks);

  /// Threads may share it.
  bool stay_stable(const std::vector<Point>& jets) const;

 private:
  Complex log_unchanged(double frequency) const;

  OpenLoop loop_;
  ComplexMatrix to_jets_;  // From the classes' cell points.
  std::vector<double> frequencies_;
  std::map<double, Complex> unchanged_;  // At those.
};

}  // namespace stillfilm
