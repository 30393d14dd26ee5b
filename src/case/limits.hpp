// The largest inputs that are accepted. docs/case-file.md lists them.
#pragma once

#include <cstddef>

namespace stillfilm::limits {

inline constexpr int grid_side = 65'536;
inline constexpr int grid_points = 4096 * 4096;
inline constexpr int polynomials = 64;
inline constexpr int layout_points = 65'536;
inline constexpr int placed_actuators = 1024;
inline constexpr int heights = 512 * 512;
inline constexpr int groups = 8;
inline constexpr std::size_t schedule_cells = 400'000;
inline constexpr int waves = 10'000;
inline constexpr double frequency = 100;
inline constexpr int outputs = 10'000'000;
inline constexpr int steps = 1'000'000'000;
inline constexpr int sweep_cases = 100'000;
inline constexpr int nesting = 16;
inline constexpr std::size_t file_bytes = std::size_t{16} << 20U;

}  // namespace stillfilm::limits
