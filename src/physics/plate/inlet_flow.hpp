// What the inlet's strip must blow, per unit of span, for h − 1 at x = 0 to be what was asked. It is found
// from the linear film's answer.
#pragma once

#include "physics/model.hpp"

namespace stillfilm {

/// Twice the highest frequency that grows, unless it is given.
double noise_cutoff(const Plant& plant, const Inlet& inlet);

class InletFlow {
 public:
  /// Throws InputError if a wave dies before it reaches x = 0.
  InletFlow(const Plant& plant, const Inlet& inlet);

  /// Re(flow exp(i (l z − frequency t)))
  struct Line {
    double frequency;
    int m;
    Complex flow;
  };
  const std::vector<Line>& lines() const { return lines_; }

  double cutoff() const { return cutoff_; }
  /// The variance of the noise in the mode m, for each unit of a frequency of either sign. Beyond the cutoff,
  /// where there is none, it continues as a constant.
  double noise_density(int m, double frequency) const;

 private:
  std::vector<Line> lines_;
  double cutoff_;
  std::vector<std::vector<double>>
      densities_;  // By |m|, as cosine series of their logarithms. The last serves all higher m.
};

}  // namespace stillfilm
