// A film that you advance yourself. It writes no files.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "stillfilm/case.hpp"
#include "stillfilm/flow.hpp"
#include "stillfilm/law.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// The film at one time. Fields and readings are laid out as in Surface.
struct FilmState {
  double time = 0;
  double rms = 0;       ///< Of h − 1.
  double injected = 0;  ///< The time integral of the mean of f.
  double cost = 0;      ///< The LQR cost from t = 0.
  std::vector<double> h, q, f;
  std::vector<double> amplitudes;  ///< With `actuators.bias`.
  std::vector<double> readings;    ///< `sensors.delay` old, and the flat film's until the first arrives.
};

/// The part of a FilmState that needs no fields.
struct FilmReadings {
  double time = 0, rms = 0, cost = 0;
  std::vector<double> readings;
};

/// All that a simulation remembers, but for the memory of a FeedbackLaw. Its contents are not part of the
/// API.
using SavedSimulation = std::map<std::string, std::vector<double>>;

class Simulation {
 public:
  /// Starts at `simulation.start` under `law`, or else under the case's law, which it designs.
  explicit Simulation(const Case& c, FeedbackLaw law = {}, const Monitor& monitor = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// The case's, with numbers for the sides that were automatic.
  Grid grid() const;
  double time() const;
  FilmState film();
  /// Quicker than film(), for a loop that only reads the sensors.
  FilmReadings read();
  /// The velocity, temperature and concentration inside it, and the shear at the wall.
  FilmFlow flow();

  /// Advances to exactly `time`, even past `simulation.end`, in steps that keep to `simulation.accuracy`.
  /// After Breakdown or Interrupted the simulation holds its last good state.
  void advance_to(double time, const Monitor& monitor = {});
  /// Holds these amplitudes from now on. Needs `control.law` = "none", and no FeedbackLaw.
  void hold(std::span<const double> amplitudes);

  /// Draws the noise of later readings as if `sensors.seed` were this.
  void reseed_sensors(std::uint64_t seed);
  /// The same for the noise that enters an open plate, and `inlet.seed`.
  void reseed_inlet(std::uint64_t seed);

  SavedSimulation save() const;
  /// Goes back to a state saved from the same case, and then continues bit for bit.
  void restore(const SavedSimulation& saved);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace stillfilm
