// A film, its domain and its waves, as plain values.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

namespace stillfilm {

enum class Model { navier_stokes, weighted_residual, benney, second_order };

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

/// The cells that carry heat or a solute through a run. 0 is "auto".
struct Cells {
  int ny = 0;          ///< Across the depth.
  int refinement = 0;  ///< For each point of the grid, along x and along z.
};

/// T is 1 at the wall, and 0 in the gas.
struct Heat {
  double prandtl = 7;
  /// The Biot number, in ∂T/∂n = −Bi T. Infinity is "fixed", and 0 is "insulated".
  double surface = std::numeric_limits<double>::infinity();
  double marangoni = 0;  ///< M: the surface's shear is −M ∇T.
  // For a real liquid, in SI units. `heat_capacity` replaces `prandtl`, and `tension_slope` `marangoni`.
  std::optional<double> conductivity = {}, heat_capacity = {}, tension_slope = {};
  std::optional<double> wall_temperature = {}, gas_temperature = {};
  /// These two serve only to warn of what the model leaves out. They are water's unless given.
  std::optional<double> latent_heat = {}, viscosity_slope = {};
  Cells cells = {};
};

/// A dissolved gas. Its concentration is 1 at the surface and 0 at the inlet, and the wall is tight.
struct Solute {
  double schmidt = 500;
  std::optional<double> diffusivity = {};  ///< In m²/s, in place of `schmidt`.
  Cells cells = {};
};

struct Film {
  double reynolds = 12;
  double capillary = 0.025;
  double angle_rad = std::numbers::pi / 3;
  /// The liquid that `reynolds` and `capillary` came from, if any. It only gives results their SI units.
  std::optional<Fluid> fluid;
  double wall_speed = 0;          ///< The key `wall.speed`: along x, so a negative one draws the wall uphill.
  std::optional<Heat> heat = {};  ///< The section `[heat]`.
  std::optional<Solute> solute = {};  ///< The section `[solute]`.
};

/// The film that `fluid` makes on a wall at this angle to the horizontal.
Film film_of(const Fluid& fluid, double angle_rad);

/// An open plate has an inlet at x = 0 and an outlet at x = length, or the reverse if its wall carries the
/// waves uphill.
enum class Ends { periodic, open };

/// `slip` has walls without friction at z = 0 and z = width. A wave then goes as cos(π m z / width).
enum class Sides { periodic, slip };

struct Domain {
  double length = 32;
  double width = 32;
  Ends ends = Ends::periodic;
  Sides sides = Sides::periodic;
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

/// h − 1 = amplitude cos(2π m z / width − frequency t + phase) at x = 0.
struct InletWave {
  double frequency = 0;  ///< Angular.
  double amplitude = 0;
  int m = 0;
  double phase = 0;
};

/// What enters an open plate.
struct Inlet {
  std::vector<InletWave> waves;
  double noise = 0;              ///< The rms of h − 1, with a flat spectrum up to the cutoff.
  std::optional<double> cutoff;  ///< Twice the highest frequency that grows, unless given.
  std::uint64_t seed = 1;
};

}  // namespace stillfilm
