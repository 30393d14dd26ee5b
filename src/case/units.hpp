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
  amplitude,
  amplitude_per_height,
  amplitude_per_time,
  heat_transfer,
  schedule,  // Rows of a time and amplitudes.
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
  temperature,
  conductivity,
  heat_capacity,
  latent_heat,
  tension_slope,
  per_kelvin,
  diffusivity,
};

/// Its message is the rule that the value broke.
struct WrongUnit : InputError {
  using InputError::InputError;
};

class Units {
 public:
  /// The amplitudes of a row have these `measures`, of which the last serves any further ones.
  /// With a `density` in kg/m³, a viscosity may be kinematic.
  explicit Units(const Scales& scales, std::vector<Measure> measures = {Measure::flow},
                 std::optional<double> density = {})
      : scales_(scales), measures_(std::move(measures)), density_(density) {}

  /// The bare number for one `unit`.
  double size_of(std::string_view unit, Dimension dimension) const;
  /// The bare number for a number and its unit.
  double number(std::string_view text, Dimension dimension) const;
  /// With each such text in it replaced. The fields of a wave have dimensions of their own.
  Value bare(Value value, Dimension dimension) const;

 private:
  Scales scales_;
  std::vector<Measure> measures_;
  std::optional<double> density_;
};

/// Of a field of a wave, such as "amplitude".
Dimension dimension_of_field(const std::string& label);

/// Whether it begins with a number, and goes on with something else.
bool has_unit(std::string_view text);
bool has_unit(const Value& value);

}  // namespace stillfilm
