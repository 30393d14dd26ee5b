// A real liquid's flat film of thickness h, on a wall at the angle θ, has the surface speed
// U = ρ g h² sinθ / 2μ. Lengths scale with h, speeds with U and times with h/U.
#pragma once

#include <string>

#include "core/types.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// In m/s.
double surface_speed(const Fluid& fluid, double angle_rad);

struct Scales {
  Scales() = default;
  explicit Scales(const Film& film);

  /// Whether the film is a real liquid.
  bool known() const { return metres > 0; }
  double hertz(double angular_frequency) const { return angular_frequency / (2 * pi * seconds); }
  /// The unit of a jet's amplitude: in m³/s, or in m²/s for the slot of a two-dimensional film.
  double flow(bool slot) const { return metres * metres * (slot ? 1 : metres) / seconds; }

  // For messages: the value in film units, and for a real liquid in SI units too, as in "8.33 (20 ms)".
  std::string length_text(double length, int digits = 3) const;
  std::string time_text(double time, int digits = 3) const;
  std::string rate_text(double rate) const;
  std::string frequency_text(double angular_frequency) const;
  std::string flow_text(double amplitude, bool slot) const;

  friend bool operator==(const Scales&, const Scales&) = default;

  double metres = 0, seconds = 1;
};

}  // namespace stillfilm
