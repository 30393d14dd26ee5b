// What counts as a missing reading, alike for a Controller, for `replay` and for the exported C.
#pragma once

namespace stillfilm {

/// No film is outside these heights, in film thicknesses. A probe that has lost the surface often is.
inline constexpr double lowest_reading = 0.01, highest_reading = 20;

/// True of NaN too.
constexpr bool is_missing_reading(double height) {
  return !(height > lowest_reading && height < highest_reading);
}

}  // namespace stillfilm
