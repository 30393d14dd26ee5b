// A case as plain values. Members carry the names of the case file's keys (docs/case-file.md), and the
// defaults are the main case of Holroyd, Gomes and Cimpeanu.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "stillfilm/film.hpp"
#include "stillfilm/law.hpp"
#include "stillfilm/layout.hpp"

namespace stillfilm {

/// A surface on a grid of its own: h at x_i = i length / columns and z_j = j width / rows is rows[j][i].
struct Heights {
  std::vector<std::vector<double>> rows;
  std::vector<std::string> doubts;  ///< What the reader of its file had to assume. They become warnings.
};

struct Initial {
  std::vector<Wave> waves = {{{1, -1}, 0.005, 0}, {{1, 1}, -0.005, 0}, {{1, 0}, 0.01, -std::numbers::pi / 2}};
  double noise = 0;  ///< The rms of random waves added to `waves`.
  std::uint64_t seed = 1;
  /// Another run's directory or checkpoint, whose last state replaces `waves` and `noise`.
  std::filesystem::path from;
  // Either of these replaces the flat film to which `waves` and `noise` are added.
  Heights heights = {};
  int wave = 0;  ///< The travelling wave with this many crests.
};

/// A slot reaches across the whole span.
enum class Footprint { round, slot };

/// One group of like actuators.
struct Actuators {
  Layout layout = {{8, 8}};
  double width = 0.1;
  std::optional<double> limit;  ///< The largest |amplitude|.
  /// In place of `width`: the full width at half height of a round Gaussian jet, or in 2D of a slot.
  std::optional<double> diameter;
  double lag = 0;  ///< The time constant with which each pump follows its command.
  // Faults, of which the design knows nothing.
  double strength = 1;    ///< The factor on every amplitude.
  std::vector<int> dead;  ///< Counted from 1.
  double delay = 0;       ///< The dead time before a pump begins to follow its command. The design knows it.
  Actuator kind = Actuator::wall_jet;
  Footprint shape = Footprint::round;
  double bias = 0;                  ///< A steady amplitude, to which the commands add.
  double shear = 0;                 ///< An air jet's peak shear over its peak pressure.
  std::optional<double> rate = {};  ///< The fastest change of an amplitude.
};

/// Gusts of air that no law commands or knows of. There are none without positions.
struct Draught {
  std::vector<Point> positions;
  Footprint shape = Footprint::round;
  std::optional<double> diameter;
  double shear = 0;
  Schedule schedule;  ///< Of their peak pressures.
};

/// What the cost holds beside the amplitudes. `model` is h and q if `control.model` has q among its states,
/// else h.
enum class Cost { model, height, height_and_flux };

struct Control {
  Law law = Law::lqr;
  Model model = Model::weighted_residual;
  double weight = 0.5;
  std::optional<double> flux = 2.0 / 3.0;  ///< Empty for the measured flux.
  double gain = 1;                         ///< Of the proportional law.
  double offset = 0;                       ///< Of the proportional law.
  std::filesystem::path gain_file;         ///< A saved gain or controller, in place of a new design.
  Cost cost = Cost::model;
  /// The stretch of an open plate that the cost counts; from the last jet to the outlet, unless given.
  std::optional<std::array<double, 2>> protect;
  std::optional<double> floor;            ///< The guard keeps h above this; there is none unless it is given.
  double dither = 0;                      ///< The rms of seeded noise that is added to every command.
  std::vector<int> protect_sensors = {};  ///< Those that `identify` keeps calm, counted from 1.
  bool adapt = false;                     ///< Whether a plate's law follows the flow.
  double expected_strength = 1;           ///< The `actuators.strength` that a plate's law makes up for.
  Schedule schedule = {};                 ///< The commands of the law `schedule`.
};

struct SimulationSettings {
  Model model = Model::navier_stokes;
  double start = -100;
  double end = 100;
  // The next two start a rounding error below 0.1 and 1e-5, which marks them as not given. So any value that
  // you assign is heeded, those two as well.
  /// The longest step, if it is given, or `dt_given` is set.
  double dt = 0.09999999999999996;
  /// The most that a step's iteration may leave, relative to the size of the waves, if it is given.
  double tolerance = 9.999999999999996e-6;
  /// The relative error in the waves that the steps aim at; 1e-3 unless given.
  std::optional<double> accuracy;
  bool dt_given = false;
};

/// The surface to hold in place of the flat one: 1 + `waves`, or `heights`.
struct Target {
  std::vector<Wave> waves;
  Heights heights;
};

/// What fields.nc holds beside h.
struct StoredFields {
  bool q = true, f = true, velocity = false, wall_shear = false;
  bool temperature = false, concentration = false;
  friend bool operator==(const StoredFields&, const StoredFields&) = default;
};

struct Output {
  double interval = 1;
  double checkpoint_seconds = 60;  ///< Of wall-clock time; 0 writes one at every output.
  StoredFields fields = {};
  bool log = false;  ///< Whether a run writes log.csv.
};

/// What a sensor reads: h, or h_x.
enum class Sensor { height, slope };

struct Sensors {
  Layout layout;  ///< With no grid and no positions the whole surface is seen.
  double noise = 0;
  double interval = 0;  ///< 0 is every step.
  double delay = 0;
  double warm_up = 50;  ///< How long the estimator runs before control starts.
  std::uint64_t seed = 1;
  /// What the filter expects its model to miss. Each has a default that suits `control.model`.
  std::optional<double> height_disturbance, velocity_disturbance, disturbance_roll_off, least_noise;
  std::vector<int> dead;  ///< Counted from 1. The design knows nothing of them.
  /// More such faults. A reading gains offset + drift × t. Each has one number, or one for each sensor.
  std::vector<double> offset = {}, drift = {};
  double dropouts = 0;  ///< The share of the readings that are missing.
  /// A plate's law takes each sensor's mean over this time for its zero. 0 trusts the sensors.
  std::optional<double> zeroing_time = {};
  Sensor kind = Sensor::height;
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
  Inlet inlet;
  /// The keys that were given with a unit, and `film.flow_rate`, as TOML. A stored case keeps each one that
  /// still gives its value.
  std::map<std::string, std::string> spellings;
  Target target = {};
  /// The groups after the first, which is `actuators`. Amplitudes are listed group by group.
  std::vector<Actuators> more_actuators = {};
  Draught draught = {};
};

}  // namespace stillfilm
