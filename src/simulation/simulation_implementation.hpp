#pragma once

#include "physics/forcing/jets.hpp"
#include "simulation/simulation.hpp"
#include "simulation/step_clock.hpp"
#include "solvers/stepping/stepper.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

/// simulation.cpp advances it, and simulation_state.cpp stores it.
class ClosedLoopSimulation::Implementation {
 public:
  Implementation(const Case& c, std::unique_ptr<Feedback> feedback);

  void advance_to(double end, const Monitor& monitor);
  void hold(std::span<const double> amplitudes);
  Snapshot snapshot();

  SimulationState state();
  void restore(const SimulationState& state);
  void start_from(const SimulationState& state);

  Stepper stepper;
  StepClock clock;
  SolverStatistics statistics;

 private:
  bool sampled() const { return feedback_ && feedback_->interval() > 0; }
  bool continuous() const { return feedback_ && !sampled() && clock.reached(0); }
  double reading_time() const { return static_cast<double>(next_reading_) * feedback_->interval(); }
  void schedule_first_reading();
  void take_due_reading();
  void respond(double time, Observation& film, std::vector<double>& amplitudes);
  void limit(double time, std::vector<double>& amplitudes) const;
  void switch_on();
  void force(double dt);
  void step();
  HeightRange height_range();
  double cost_of_film();
  double cost_of(const std::vector<double>& amplitudes) const;

  Case case_;
  FourierGrid grid_;
  std::unique_ptr<Feedback> feedback_;
  ActuatorArray actuators_;
  Transform transform_;

  std::vector<double> amplitudes_;  // Held now, or a continuous law's at the newest level.
  std::vector<double> previous_;    // Held through the last step.
  bool switched_on_ = false;        // A continuous law.
  bool has_read_ = false;           // A sampled law.
  long next_reading_ = 0;
  double cost_ = 0;
  std::optional<double> film_cost_;  // The film's part of the cost's rate now, once computed.

  bool warned_ = false;

  std::vector<double> trial_;
  Spectrum f_, q_;
};

}  // namespace stillfilm
