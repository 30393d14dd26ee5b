// The last link of the chain: it turns commands into amplitudes, and remembers those that it applied.
#pragma once

#include <optional>
#include <span>

#include "spectral/point_series.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class ActuatorBank {
 public:
  /// It remembers the last `depth` sets of amplitudes, and at least one.
  ActuatorBank(const FourierGrid& grid, std::span<const Point> positions, std::optional<double> limit,
               int depth);

  /// Clips the commands to the limit. Throws Breakdown unless they are finite.
  void admit(double time, std::span<double> commands) const;
  void apply(std::span<const double> commands);

  int depth() const { return static_cast<int>(applied_.size()); }
  /// The newest have the age 0.
  std::span<const double> amplitudes(int age) const { return applied_[age].amplitudes; }
  std::span<const double> newest() const { return amplitudes(0); }
  /// The same as spread by a PointSeries, which is how a linear film feels them.
  const Spectrum& spread(int age);
  void restore(int age, std::span<const double> amplitudes);

 private:
  struct Applied {
    std::vector<double> amplitudes;
    Spectrum spread;
    bool is_spread = false;
  };

  std::optional<double> limit_;
  PointSeries series_;
  std::vector<Applied> applied_;
};

}  // namespace stillfilm
