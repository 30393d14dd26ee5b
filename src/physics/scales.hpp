// A real liquid's flat film of thickness h, on a wall at the angle θ, has the surface speed
// U = ρ g h² sinθ / 2μ. Lengths scale with h, speeds with U and times with h/U.
#pragma once

#include <string>

#include <array>
#include "core/types.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// In m/s.
double surface_speed(const Fluid& fluid, double angle_rad);

/// What an actuator's amplitude is.
enum class Measure { flow, flow_per_span, pressure, temperature };
inline constexpr std::size_t measure_count = 4;

/// The SI unit of a Measure: as it is typed, and as part of a key in a summary.
struct MeasureNames {
  const char *unit, *key, *quantity;
};
MeasureNames names_of(Measure measure);

struct Scales {
  Scales() = default;
  explicit Scales(const Film& film);

  /// Whether the film is a real liquid.
  bool known() const { return metres > 0; }
  double hertz(double angular_frequency) const { return angular_frequency / (2 * pi * seconds); }
  /// The unit of an amplitude, in m³/s, m²/s, Pa or K.
  double unit(Measure measure) const {
    return std::array{metres * metres * metres / seconds, metres * metres / seconds, pascals, kelvins}.at(
        std::size_t(measure));
  }

  // For messages: the value in film units, and for a real liquid in SI units too, as in "8.33 (20 ms)".
  std::string length_text(double length, int digits = 3) const;
  std::string time_text(double time, int digits = 3) const;
  std::string rate_text(double rate) const;
  std::string frequency_text(double angular_frequency) const;
  std::string amplitude_text(double amplitude, Measure measure) const;

  friend bool operator==(const Scales& a, const Scales& b) {
    return a.metres == b.metres && a.seconds == b.seconds;
  }

  double metres = 0, seconds = 1;
  double pascals = 0;  ///< The unit of stress, μU/h. A stored law has it only if it needs it.
  /// Those of a temperature, and of a coefficient of heat transfer in W/(m² K). Each is 0 if it is not known.
  double kelvins = 0, conductance = 0;
};

}  // namespace stillfilm
