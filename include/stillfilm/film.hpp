// A film, its domain and its waves, as plain values.
#pragma once

#include <array>
#include <compare>
#include <numbers>
#include <optional>

namespace stillfilm {

enum class Model { navier_stokes, weighted_residual, benney };

/// The wave exp(2πi (n x / length + m z / width)).
struct Mode {
  int n = 0;
  int m = 0;
  friend auto operator<=>(const Mode&, const Mode&) = default;
};

struct Point {
  double x = 0;
  double z = 0;
  friend bool operator==(const Point&, const Point&) = default;
};

/// A real liquid in SI units.
struct Fluid {
  double density = 0;
  double viscosity = 0;  ///< Dynamic.
  double surface_tension = 0;
  double thickness = 0;
  double gravity = 9.80665;
};

struct Film {
  double reynolds = 12;
  double capillary = 0.025;
  double angle_rad = std::numbers::pi / 3;
  /// The liquid that `reynolds` and `capillary` came from, if any. It only gives results their SI units.
  std::optional<Fluid> fluid;
};

/// The film that `fluid` makes on a wall at this angle to the horizontal.
Film film_of(const Fluid& fluid, double angle_rad);

struct Domain {
  double length = 32;
  double width = 32;
};

struct Grid {
  int nx = 64;
  int nz = 64;  ///< 1 is a two-dimensional film.
  int ny = 6;
  /// Whether a simulation may raise nx, nz and ny, until the finest modes hold next to nothing.
  std::array<bool, 3> automatic = {};
};

struct Wave {
  Mode mode;
  double amplitude = 0;
  double phase = 0;
};

}  // namespace stillfilm
