// The first link of the chain: heights of the surface, with noise.
#pragma once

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
  double warm_up = 0;     ///< How long they are read before control starts.
  std::vector<int> dead;  ///< Counted from 0. A design knows nothing of them.
};

class SensorArray {
 public:
  SensorArray(const FourierGrid& grid, const SensorSettings& settings)
      : count_(settings.positions.empty() ? grid.shown().field_size() : settings.positions.size()),
        noise_(settings.noise),
        seed_(settings.seed),
        dead_(settings.dead) {
    if (settings.positions.empty()) whole_surface_.emplace(grid);
    if (!whole_surface_) points_.emplace(grid, settings.positions);
  }

  std::size_t count() const { return count_; }
  const std::vector<int>& dead() const { return dead_; }
  void reseed(std::uint64_t seed) { seed_ = seed; }

  /// From the spectrum of h − 1 to h itself, without allocating.
  void read(const Spectrum& h, std::uint64_t stream, std::span<double> heights) {
    read_exactly(h, heights);
    add_faults(stream, heights);
  }

  void read_exactly(const Spectrum& h, std::span<double> heights) {
    if (points_) points_->sample(h, heights);
    if (whole_surface_) whole_surface_->to_shown(h, heights);
    for (double& height : heights) height += 1;
  }

  /// The noise depends only on the seed and on the `stream` that names this reading, so it needs no memory.
  /// A dead sensor reads 1.
  void add_faults(std::uint64_t stream, std::span<double> heights) const {
    if (noise_ > 0) {
      Random random(seed_, stream);
      for (double& height : heights) height += noise_ * random.normal();
    }
    for (const int sensor : dead_) heights[sensor] = 1;
  }

 private:
  std::size_t count_;
  double noise_;
  std::uint64_t seed_;
  std::vector<int> dead_;
  std::optional<PointSeries> points_;
  std::optional<Transform> whole_surface_;
};

}  // namespace stillfilm
