// The last link of the chain: it keeps commands within their bounds, and remembers those that it gave.
#pragma once

#include <span>
#include <vector>

#include "physics/actuators/jets.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class ActuatorBank {
 public:
  /// It remembers the last `depth` sets of amplitudes, and at least one.
  ActuatorBank(const FourierGrid& grid, std::span<const Point> positions, const ActuatorSet& actuators,
               int depth);

  /// Clips the commands to their bounds.
  void clip(std::span<double> commands) const;
  /// Clips them to what the rate limits allow, so long after the last.
  void pace(double interval, std::span<double> commands) const;
  void apply(std::span<const double> commands);

  int depth() const { return static_cast<int>(applied_.size()); }
  /// The newest have the age 0.
  std::span<const double> amplitudes(int age) const { return applied_[age].amplitudes; }
  std::span<const double> newest() const { return amplitudes(0); }
  /// One group's, as spread by a PointSeries, which is how a linear film feels them.
  const Spectrum& spread(int group, int age);
  void restore(int age, std::span<const double> amplitudes);

 private:
  struct Applied {
    std::vector<double> amplitudes;
    std::vector<Spectrum> spreads;
    bool is_spread = false;
  };

  GroupSeries series_;
  std::vector<double> lowest_, highest_, rates_;
  std::vector<Applied> applied_;
};

}  // namespace stillfilm
