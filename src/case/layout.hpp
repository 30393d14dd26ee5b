// The points of a case's layouts.
#pragma once

#include "core/layout.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

inline bool is_plate(const Case& c) { return c.domain.ends == Ends::open; }
inline bool is_plate(const FourierGrid& grid) {
  return &grid.topology() == &topology_of({.ends = Ends::open});
}

// Apart from each other and from the streams of noise, so that equal seeds give unrelated numbers.
inline constexpr std::uint64_t actuator_layout_stream = 1ULL << 62U;
inline constexpr std::uint64_t sensor_layout_stream = actuator_layout_stream + 1;

inline std::vector<Point> actuator_positions(const Case& c) {
  return layout_points(c.actuators.layout, c.domain, c.grid, actuator_layout_stream);
}

/// Empty if the whole surface is seen.
inline std::vector<Point> sensor_positions(const Case& c) {
  return layout_points(c.sensors.layout, c.domain, c.grid, sensor_layout_stream);
}

}  // namespace stillfilm
