// Watches whether the grid holds the film: how much of the waves is in its finest modes, at worst, in x, in z
// and across the depth.
#pragma once

#include <array>

#include "solvers/stepping/stepper.hpp"

namespace stillfilm {

/// Of the waves, in the finest modes along x, along z and across the depth.
inline constexpr std::array harmless_share = {2e-3, 2e-3, 2e-2};

class ResolutionWatch {
 public:
  struct Tail {
    double share =
        0;  ///< The rms of the top quarter of the modes, or of the last polynomial, over that of the waves.
    double time = 0;
    double told = 0;  ///< The share in the last warning.
  };

  /// Waves count as having at least this mean square.
  ResolutionWatch(const Plant& plant, double least_square)
      : grid_(plant.grid), ny_(plant.ny), least_square_(least_square), finest_(grid_.spectrum_size()) {}

  /// Call it after each step, from `began` to `time`. `steps` counts them.
  void after_step(double began, double time, long steps, Stepper& stepper);
  const std::array<Tail, 3>& worst() const { return worst_; }

  /// The worst tail of a direction, over what is harmless.
  double excess(int direction) const;
  /// The points, or polynomials, that should bring that below `wanted`.
  int enough(int direction, double wanted = 1) const;

  /// A warning for each direction that is too coarse, and over `worse_by` times worse than when last told.
  std::vector<std::string> news(double worse_by);
  /// A sentence on the directions that are so coarse that a verdict may be wrong; empty if there are none.
  std::string caveat() const;

  void save(NamedArrays& arrays) const;
  void restore(const NamedArrays& arrays);

 private:
  void measure(double time, Stepper& stepper, bool across_depth);
  int side(int direction) const { return std::array{grid_.seen().nx(), grid_.seen().nz(), ny_}[direction]; }
  std::string key_and_value(int direction) const;

  FourierGrid grid_;
  int ny_;
  double least_square_;
  Spectrum finest_;
  std::array<Tail, 3> worst_;
};

}  // namespace stillfilm
