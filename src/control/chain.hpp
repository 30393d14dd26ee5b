// The one way from a film to its jets:
//
//     sensors → estimator → law → dither → guard → actuators
//
// A simulation drives all of it, a Controller all but the sensors, and `check` runs it around the linear
// film. Control starts at t = 0.
#pragma once

#include <functional>
#include <memory>

#include "control/actuators/dither.hpp"
#include "control/dents.hpp"
#include "control/estimators/estimator.hpp"
#include "control/guard.hpp"
#include "control/rig.hpp"
#include "control/sensors/timing.hpp"
#include "control/setpoint.hpp"
#include "physics/observation.hpp"

namespace stillfilm {

/// What reaches a law.
struct Evidence {
  double time = 0;
  Observation* film = nullptr;       ///< Only a simulation can show it.
  std::span<const double> readings;  ///< One that is missing is NaN, until the chain fills it in.
  std::span<const Complex> estimate;
  std::span<const double> flows;  ///< Of the pumps; only a simulation can show them.
};

struct Links {
  std::unique_ptr<Estimator> estimator;  ///< Null if the law has no memory.
  /// Sets the commands, which start at zero. It should not allocate.
  std::function<void(const Evidence& evidence, std::span<double> commands)> law;
};

/// A chain as a value, from which any number can be made.
struct ChainDesign {
  FourierGrid grid;
  SensorSettings sensors;
  std::vector<Point> jets;
  ActuatorSet actuators;  ///< As the law believes them to be.
  Timing timing;
  bool reads_sensors = false;
  /// For the grid of the films that they will be shown. Empty if there is no law, and the amplitudes come
  /// from outside.
  std::function<Links(const FourierGrid&)> links;
  std::optional<Guard> guard;  ///< It watches the estimate if there is one, and else the film.
  /// The estimator's own grid and delay, which a saved controller brings with it. `jets` are on that grid.
  std::optional<FourierGrid> believed_grid;
  int believed_delay = 0;                         ///< In updates.
  std::shared_ptr<const Setpoint> setpoint = {};  ///< Null for the flat film.
  bool opaque = false;  ///< The law is the user's, and so may do anything at any time.
  DitherSettings dither = {};
  std::shared_ptr<const Dents> dents = {};        ///< Null without a bias.
  std::shared_ptr<const Schedule> schedule = {};  ///< If it is given, the amplitudes from outside are these.
  bool clips = true;                              ///< Whether the commands keep to their bounds and rates.

  /// Whether anything commands the actuators.
  bool acts() const { return links || schedule; }
};

/// The sensors and actuators of `rig`, with nothing between them yet.
inline ChainDesign open_chain(const Rig& rig) {
  return {.grid = rig.plant.grid,
          .sensors = rig.sensors,
          .jets = rig.jets,
          .actuators = rig.actuators,
          .guard = guard_for(rig, {.interval = rig.step})};
}

/// With the rig's dither, which only a simulation has.
ChainDesign dithered(ChainDesign chain, const Rig& rig);

class Chain {
 public:
  /// Each rank shows it its own part of the film, and all get the commands of rank 0.
  explicit Chain(const ChainDesign& design, const Crew& crew = {});

  bool has_law() const { return bool(links_.law); }
  const std::optional<Guard>& guard() const { return guard_; }
  const Setpoint* setpoint() const { return setpoint_.get(); }
  const Timing& timing() const { return timing_; }
  SensorArray& sensors() { return sensors_; }
  ActuatorBank& actuators() { return actuators_; }
  Estimator* estimator() const { return links_.estimator.get(); }

  /// Shows the chain the film, and returns the amplitudes. A sampled chain needs it once at each busy tick
  /// from −warm_up on. A continuous one has no memory, and may be shown any film at any time.
  std::span<const double> respond(double time, Observation& film, std::span<const double> flows);
  /// One update of all the links after the sensors. Unless `acting`, it only watches.
  std::span<const double> update(Evidence evidence, bool acting);
  /// Passes commands from outside through the dither, the limit and the guard.
  std::span<const double> impose(const Evidence& evidence, std::span<const double> commands);
  /// What the sensors read of this film, without their delay.
  std::span<const double> read(double time, Observation& film);
  /// Names the noise of a reading that is taken at this time, for a law that has this timing.
  std::uint64_t noise_stream(double time, const Timing& timing) const;
  /// The spectrum of h − 1 in what the estimator remembers; null unless it tells one on the chain's grid.
  const Spectrum* estimated_height() {
    return estimates_on_grid_ ? estimator()->height(estimator()->memory()) : nullptr;
  }
  /// The rms error of the estimate of h at the last update, if there was one.
  std::optional<double> estimation_error() const { return error_ < 0 ? std::nullopt : std::optional(error_); }

  /// What the links after the sensors remember: the estimate as real and imaginary parts, then the amplitudes
  /// within the delay, oldest first.
  std::size_t state_size() const;
  void save_state(std::span<double> state) const;
  void restore_state(std::span<const double> state);

  /// All that it remembers, for checkpoints: that state, the readings on their way, and the amplitudes held.
  std::vector<double> memory() const;
  /// Throws InputError if it does not fit.
  void restore(std::span<const double> memory);
  void reset();

 private:
  void ease_in(double time, std::vector<double> Setpoint::*bias, std::span<double> values) const;
  std::span<const double> completed(double time, std::span<const double> readings);
  void admit(double time, bool acting);
  std::span<const double> act(const Evidence& evidence, bool guarded);
  std::span<double> estimate() const;
  std::span<double> in_transit(long number);

  FourierGrid grid_;
  Timing timing_;
  int remembered_;  // Sets of amplitudes.
  bool reads_sensors_, clips_;
  SensorArray sensors_;
  Links links_;
  ActuatorBank actuators_;
  Dither dither_;
  std::optional<Guard> guard_;
  std::shared_ptr<const Setpoint> setpoint_;
  Dents dents_;  // Without its fields.
  PointSeries watched_;
  std::vector<double> readings_, in_transit_, commands_, completed_, under_jets_;
  std::span<const Complex> present_;
  bool estimates_on_grid_;
  double error_ = -1;
};

}  // namespace stillfilm
