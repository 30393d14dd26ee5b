// The last few time levels of a film, and the formulas that read them. With ω the ratio of this step to
// the last, second-order backward differences give
//
//     dy/dt = [(1 + 2ω) y_next − (1 + ω)² y_0 + ω² y_1] / ((1 + ω) dt),
//
// which for ω = 0, after a restart, is the backward Euler step.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "spectral/mode_array.hpp"

namespace stillfilm {

/// dy/dt = alpha y_next + newest y_0 + older y_1
struct BackwardDifference {
  double alpha, newest, older;
};

class History {
 public:
  static constexpr int depth = 3;
  using Weights = std::array<double, depth>;

  History(const FourierGrid& grid, int components);

  /// How many levels hold a film; level 0 is the newest.
  int known() const { return known_; }
  ModeArray& level(int i) { return levels_[i]; }
  const ModeArray& level(int i) const { return levels_[i]; }
  /// The steps between the known levels, newest first.
  std::span<const double> steps() const { return {steps_.data(), static_cast<std::size_t>(known_ - 1)}; }

  BackwardDifference difference(double dt) const;
  /// The weights of the levels in the polynomial through them, `dt` after level 0.
  Weights extrapolation(double dt) const;
  /// Writes column n of a first guess at the next level, and of the past's share of its time derivative.
  void predict_column(int n, double dt, ModeArray& next, ModeArray& past) const;

  /// Makes `next` the newest level, and leaves it holding the oldest.
  void push(ModeArray& next, double dt);
  /// Forgets all but the newest level.
  void restart() { known_ = 1; }
  /// Declares levels 0 … steps.size() known.
  void set_steps(std::span<const double> steps);

 private:
  std::vector<ModeArray> levels_;
  std::array<double, depth - 1> steps_ = {};
  int known_ = 1;
};

}  // namespace stillfilm
