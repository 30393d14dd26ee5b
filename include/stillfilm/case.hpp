// A case as plain values. Members carry the names of the case file's keys (docs/case-file.md), and the
// defaults are the main case of Holroyd, Gomes and Cimpeanu.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <numbers>
#include <optional>
#include <vector>

namespace stillfilm {

enum class Model { navier_stokes, weighted_residual, benney };
enum class Law { none, lqr, proportional, lqg };
enum class Stagger { none, x, z };
enum class Pattern { regular, perturbed, random, quasirandom };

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
};

struct Wave {
  Mode mode;
  double amplitude = 0;
  double phase = 0;
};

struct Initial {
  std::vector<Wave> waves = {{{1, -1}, 0.005, 0}, {{1, 1}, -0.005, 0}, {{1, 0}, 0.01, -std::numbers::pi / 2}};
  double noise = 0;  ///< The rms of random waves added to `waves`.
  std::uint64_t seed = 1;
  /// Another run's directory or checkpoint, whose last state replaces `waves` and `noise`.
  std::filesystem::path from;
};

/// Where actuators or sensors sit: at `positions` if there are any, or else as `grid` and `pattern` say.
struct Layout {
  std::array<int, 2> grid = {0, 0};
  Stagger stagger = Stagger::none;
  Pattern pattern = Pattern::regular;
  double jitter = 0.25;  ///< The largest move of a perturbed point, in spacings.
  std::uint64_t seed = 1;
  std::vector<Point> positions;
};

struct Actuators {
  Layout layout = {{8, 8}};
  double width = 0.1;
  std::optional<double> limit;  ///< The largest |amplitude|.
};

struct Control {
  Law law = Law::lqr;
  Model model = Model::weighted_residual;
  double weight = 0.5;
  std::optional<double> flux = 2.0 / 3.0;  ///< Empty for the measured flux.
  double gain = 1;                         ///< Of the proportional law.
  double offset = 0;                       ///< Of the proportional law.
  std::filesystem::path gain_file;         ///< A saved gain to use in place of a new design.
};

struct SimulationSettings {
  Model model = Model::navier_stokes;
  double start = -100;
  double end = 100;
  double dt = 0.1;
  double tolerance = 1e-5;  ///< Of each implicit step, relative to the size of the waves.
};

struct Output {
  double interval = 1;
  double checkpoint_seconds = 60;  ///< Of wall-clock time; 0 writes one at every output.
};

struct Sensors {
  Layout layout;  ///< With no grid and no positions the whole surface is seen.
  double noise = 0;
  double interval = 0;  ///< 0 is every step.
  double delay = 0;
  double warm_up = 50;  ///< How long the estimator runs before control starts.
  std::uint64_t seed = 1;
};

struct Case {
  Film film;
  Domain domain;
  Grid grid;
  Initial initial;
  Actuators actuators;
  Control control;
  SimulationSettings simulation;
  Output output;
  Sensors sensors;
};

}  // namespace stillfilm
