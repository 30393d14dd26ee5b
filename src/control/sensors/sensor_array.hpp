// The first link of the chain: heights of the surface, with noise and faults. Within the chain a slope is
// read as 1 + h_x, so that the flat film always reads 1.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/random.hpp"
#include "spectral/point_series.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

struct SensorSettings {
  std::vector<Point> positions;  ///< Empty for every point of the grid.
  double noise = 0;
  std::uint64_t seed = 1;
  double interval = 0;
  double delay = 0;
  double warm_up = 0;  ///< How long they are read before control starts.
  // Faults, of which a design knows nothing.
  std::vector<int> dead;                        ///< Counted from 0.
  std::vector<double> offset = {}, drift = {};  ///< Each is empty, or has one for all, or one for each.
  double dropouts = 0;
  int slope = 0;  ///< As a PointSeries takes it.

  /// What is taken off a reading for a user.
  double shift() const { return slope != 0 ? 1 : 0; }
  /// The same, with no noise, delay or faults.
  SensorSettings exact() const { return {.positions = positions, .slope = slope}; }

  /// Whether readings go wrong in a way that no linear prediction counts.
  bool stray() const {
    const auto any = [](const std::vector<double>& faults) {
      return std::ranges::count(faults, 0) < std::ssize(faults);
    };
    return any(offset) || any(drift) || dropouts > 0;
  }
  /// Whether they may as well be read continuously.
  bool perfect() const { return interval + delay + noise == 0 && !stray(); }
  void remove_strays() {
    offset = drift = {};
    dropouts = 0;
  }
};

class SensorArray {
 public:
  SensorArray(const FourierGrid& grid, const SensorSettings& settings)
      : count_(settings.positions.empty() ? grid.seen().field_size() : settings.positions.size()),
        settings_(settings) {
    if (settings.positions.empty()) whole_surface_.emplace(grid);
    if (!whole_surface_) points_.emplace(grid, settings.positions, settings.slope);
  }

  std::size_t count() const { return count_; }
  /// From the chain's readings to a user's.
  std::vector<double> for_user(std::vector<double> readings) const {
    for (double& reading : readings) reading -= settings_.shift();
    return readings;
  }
  const std::vector<int>& dead() const { return settings_.dead; }
  std::uint64_t seed() const { return settings_.seed; }
  void reseed(std::uint64_t seed) { settings_.seed = seed; }

  /// From the spectrum of h − 1 to h itself, without allocating.
  void read(const Spectrum& h, double time, std::uint64_t stream, std::span<double> heights) {
    read_exactly(h, heights);
    add_faults(time, stream, heights);
  }

  void read_exactly(const Spectrum& h, std::span<double> heights) {
    if (points_) points_->sample(h, heights);
    if (whole_surface_) whole_surface_->to_all_shown(h, heights);
    for (double& height : heights) height += 1;
  }

  /// The noise depends only on the seed and on the `stream` that names this reading, so it needs no memory.
  /// A dead sensor reads 1, and one that drops out NaN.
  void add_faults(double time, std::uint64_t stream, std::span<double> heights) const {
    const auto of = [](const std::vector<double>& faults, std::size_t i) {
      return faults.empty() ? 0 : faults[i % faults.size()];
    };
    for (std::size_t i = 0; i < count_ && !(settings_.offset.empty() && settings_.drift.empty()); ++i)
      heights[i] += of(settings_.offset, i) + of(settings_.drift, i) * time;
    if (settings_.noise + settings_.dropouts > 0) {
      Random random(settings_.seed, stream);
      for (double& height : heights) height += settings_.noise * random.normal();
      for (double& height : heights) height = random.uniform() < settings_.dropouts ? NAN : height;
    }
    for (const int sensor : settings_.dead) heights[sensor] = 1;
  }

 private:
  std::size_t count_;
  SensorSettings settings_;
  std::optional<PointSeries> points_;
  std::optional<Transform> whole_surface_;
};

}  // namespace stillfilm
