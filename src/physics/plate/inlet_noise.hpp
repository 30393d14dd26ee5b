// How the inlet's strip launches each mode across the slope, and so how its noise is shared among them.
#pragma once

#include <vector>

#include "physics/plate/plate.hpp"
#include "physics/plate/wall_response.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// A weaker answer to a unit of flow would call for a strip that is no longer linear.
inline constexpr double least_strip_answer = 2e-3;
/// Of the variance of m = 0. A mode with less is not launched, nor is any higher one.
inline constexpr double least_launched_share = 1e-3;

Contour inlet_contour(const Plant& plant);

/// The h at x = 0 that a unit of the strip's flow brings about.
class StripAnswer {
 public:
  StripAnswer(const Plant& plant, const Contour& contour, int m)
      : contour_(contour), strip_(plant.grid), response_(*plant.linear(), contour, plant.grid.l(m)) {}

  Complex operator()(double frequency) const;

 private:
  const Contour& contour_;
  InletStrip strip_;
  WallResponse response_;
};

/// The noise of one mode, before all are scaled to `inlet.noise`. It is flat where the strip can launch the
/// mode, and otherwise falls off with the strip's answer.
struct ModeNoise {
  std::vector<double> densities;  ///< Of the strip's flow, at even frequencies from 0 to the cutoff.
  double variance = 0;            ///< Of h at x = 0, in m and −m together.
};

ModeNoise noise_in_mode(const Plant& plant, const Contour& contour, int m, double cutoff);

/// The noise has its rms on any grid, so on a coarse one the few modes that grow get more of it. Says by how
/// much, if that matters.
void warn_of_noise_on_grid(const Plant& plant, const Inlet& inlet, const Monitor& monitor);

}  // namespace stillfilm
