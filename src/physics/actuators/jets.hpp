// The fields that actuators drive. For jets in the wall,
//
//     f = Σ a_i d(x − x_i, z − z_i),   d ∝ exp((cos(2πx/Lx) + cos(2πz/Lz) − 2) / ω²),   ∫∫ d = 1.
//
// A jet of a given diameter is a Gaussian instead. So is air, and any jet on an open plate, with σ = ω L /
// 2π.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "physics/actuators/actuator_set.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {

/// The Fourier coefficients of a group's input, for a unit amplitude at the origin. Those of d are
/// I_n(c) I_m(c) / (I_0(c)² Lx Lz) with c = 1/ω².
class JetShape {
 public:
  JetShape(const FourierGrid& grid, const ActuatorGroup& group);

  /// For any mode that the grid holds.
  double operator()(Mode mode) const { return along_[std::abs(mode.n)] * across_[std::abs(mode.m)] * mean_; }

 private:
  std::vector<double> along_, across_;
  double mean_;
};

/// One for each group.
std::vector<JetShape> shapes_of(const FourierGrid& grid, const ActuatorSet& actuators);

inline bool any_blow(std::span<const double> amplitudes) {
  return std::ranges::any_of(amplitudes, [](double a) { return a != 0; });
}

/// A PointSeries for each group.
class GroupSeries {
 public:
  GroupSeries(const FourierGrid& grid, std::span<const Point> positions, ActuatorSet actuators);

  const ActuatorSet& actuators() const { return actuators_; }
  // Both take an entry for every jet, and use those of the group.
  void spread(int group, std::span<const double> amplitudes, Spectrum& spectrum);
  void sample(int group, const Spectrum& spectrum, std::span<double> values);

 private:
  ActuatorSet actuators_;
  std::vector<std::optional<PointSeries>> series_;  // Empty for a group with no jets.
};

/// Nothing allocates after construction.
class Jets {
 public:
  Jets(const FourierGrid& grid, std::span<const Point> positions, const ActuatorSet& actuators);

  bool drives(int input) const {
    return std::ranges::count(series_.actuators().groups, input, &ActuatorGroup::input) > 0;
  }
  /// One input under these amplitudes, or one group's share of its own. Valid until the next call.
  const Spectrum& spread(std::span<const double> amplitudes, int input = 0);
  const Spectrum& of_group(std::span<const double> amplitudes, int group);

 private:
  GroupSeries series_;
  std::vector<std::vector<double>> shapes_;

  Spectrum own_, sum_;
};

}  // namespace stillfilm
