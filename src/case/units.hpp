// Values with units, such as "2 mm", read by UDUNITS-2.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "case/value.hpp"
#include "physics/scales.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

/// What a key measures, which also fixes the unit of a bare number.
enum class Dimension {
  none,
  // In film units.
  length,
  time,
  frequency,
  speed,
  flow,
  flow_per_height,
  // In SI units, or in degrees.
  density,
  viscosity,
  kinematic_viscosity,
  surface_tension,
  thickness,
  flow_rate,
  gravity,
  radians,
  degrees,
  clock_time,
};

/// Its message is the rule that the value broke.
struct WrongUnit : InputError {
  using InputError::InputError;
};

class Units {
 public:
  /// With `slots`, as on a two-dimensional film, a jet's flow is for each unit of span.
  /// With a `density` in kg/m³, a viscosity may be kinematic.
  Units(const Scales& scales, bool slots, std::optional<double> density = {})
      : scales_(scales), slots_(slots), density_(density) {}

  /// The bare number for one `unit`.
  double size_of(std::string_view unit, Dimension dimension) const;
  /// The bare number for a number and its unit.
  double number(std::string_view text, Dimension dimension) const;
  /// With each such text in it replaced. The fields of a wave have dimensions of their own.
  Value bare(Value value, Dimension dimension) const;

 private:
  Scales scales_;
  bool slots_;
  std::optional<double> density_;
};

/// Of a field of a wave, such as "amplitude".
Dimension dimension_of_field(const std::string& label);

/// Whether it begins with a number, and goes on with something else.
bool has_unit(std::string_view text);
bool has_unit(const Value& value);

}  // namespace stillfilm
