// The points of a case's layouts.
#pragma once

#include "core/layout.hpp"
#include "physics/actuators/actuator_set.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"

#include <algorithm>
#include <iterator>

namespace stillfilm {

inline bool is_plate(const Case& c) { return c.domain.ends == Ends::open; }
inline bool is_plate(const FourierGrid& grid) {
  return &grid.topology() == &topology_of({.ends = Ends::open});
}

// Apart from each other and from the streams of noise, so that equal seeds give unrelated numbers.
inline constexpr std::uint64_t actuator_layout_stream = 1ULL << 62U;
inline constexpr std::uint64_t sensor_layout_stream = actuator_layout_stream + 1;

inline int group_count(const Case& c) { return 1 + static_cast<int>(c.more_actuators.size()); }
/// Counted from 0. `AnyCase` may be const.
template <class AnyCase>
auto& group_of(AnyCase& c, int group) {
  return group == 0 ? c.actuators : c.more_actuators[group - 1];
}

inline bool spans_film(const Actuators& group) {
  return group.shape == Footprint::slot || !kind_of(group.kind).placed;
}
/// The grid as a group's layout sees it: slots have one row.
inline Grid grid_for(const Actuators& group, Grid grid) {
  if (spans_film(group)) grid.nz = 1;
  return grid;
}
inline Measure measure_of(const Actuators& group, const Grid& grid) {
  return kind_of(group.kind)
      .peak.value_or(grid_for(group, grid).nz == 1 ? Measure::flow_per_span : Measure::flow);
}

/// Whether the case is a plate whose inlet is at its lower end.
inline bool is_reversed(const Case& c) { return is_plate(c) && FilmConstants(c.film).carries_uphill(); }

inline std::int64_t group_size(const Case& c, int group) {
  const Actuators& own = group_of(c, group);
  return kind_of(own.kind).placed ? point_count(own.layout, grid_for(own, c.grid)) : 1;
}

inline std::vector<Point> group_positions(const Case& c, int group) {
  const Actuators& own = group_of(c, group);
  if (!kind_of(own.kind).placed) return {{is_reversed(c) ? c.domain.length : 0, 0}};
  return layout_points(own.layout, c.domain, grid_for(own, c.grid), actuator_layout_stream + 2ULL * group);
}

inline std::int64_t actuator_count(const Case& c) {
  std::int64_t count = 0;
  for (int group = 0; group < group_count(c); ++group) count += group_size(c, group);
  return count;
}

/// Group by group.
inline std::vector<Point> actuator_positions(const Case& c) {
  std::vector<Point> all;
  for (int group = 0; group < group_count(c); ++group)
    std::ranges::copy(group_positions(c, group), std::back_inserter(all));
  return all;
}

/// Of each actuator.
inline std::vector<Measure> measures_of(const Case& c) {
  std::vector<Measure> all;
  for (int group = 0; group < group_count(c); ++group)
    all.insert(all.end(), group_size(c, group), measure_of(group_of(c, group), c.grid));
  return all;
}

/// Empty if the whole surface is seen.
inline std::vector<Point> sensor_positions(const Case& c) {
  return layout_points(c.sensors.layout, c.domain, c.grid, sensor_layout_stream);
}

}  // namespace stillfilm
