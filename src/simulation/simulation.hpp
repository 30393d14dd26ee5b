// A film and its chain of control, advanced together in time.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <deque>
#include "control/actuators/pumps.hpp"
#include "control/chain.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/forcing/side_walls.hpp"
#include "physics/initial_film.hpp"
#include "simulation/amplitude_iteration.hpp"
#include "simulation/film_ends.hpp"
#include "simulation/law_scout.hpp"
#include "simulation/resolution.hpp"
#include "simulation/step_clock.hpp"
#include "solvers/stepping/stepper.hpp"
#include "solvers/transfer/carried_scalar.hpp"
#include "stillfilm/flow.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// A row of the time series.
struct Sample {
  double t = 0;
  double rms = 0;  ///< Of h less any target, or any dents.
  double min_h = 1;
  double max_h = 1;
  double mean_h = 1;
  double injected = 0;  ///< The time integral of the mean of f.
  double cost = 0;      ///< The objective's cost from t = 0.
  double effort = 0;    ///< The rms of the amplitudes.
  std::optional<double> estimation_error;
  double outlet_rms = 0;       ///< Over z, at the last point of an open plate.
  double outlet_integral = 0;  ///< The time integral of its square.
  /// The rms of h less the surface that the law steers to, once it does.
  std::optional<double> departure = {};
};

struct Snapshot {
  Sample sample;
  Field h, q, f;
  std::vector<double> amplitudes;
  FilmFlow flow = {};  ///< Only for those who ask flow() for it.
};

struct SolverStatistics {
  long steps = 0;  ///< With the side steps to readings.
  long residuals = 0;
  long halvings = 0;      ///< Steps that were tried again, shorter.
  long narrow_steps = 0;  ///< Solved on half the points in z. It is not stored.
};

struct SimulationSetup {
  Rig rig;
  double start;
  double accuracy;
  double tolerance;
  double longest_step;
  std::optional<FilmSpectra> film;   ///< Empty for a flat one.
  std::vector<Scalar> scalars = {};  ///< Those to carry, with numbers for their cells.
  bool statistical = false;  ///< Whether errors in the phases of the waves may add up without a warning.
  Crew crew = {};  ///< All of the above is whole. The simulation then holds, and shows, this rank's part.
};

/// Whoever wants to see the film on its way. It does not change the steps.
struct Onlooker {
  std::function<void()> after_step;
  /// The first time after this one at which it wants to see the film, if that falls inside a step.
  std::function<double(double)> next_glimpse = {};
  /// The step may yet be tried again, and then the glimpses in it come again too.
  std::function<void(double, Observation&)> glimpse = {};
};

class ClosedLoopSimulation {
 public:
  /// If the chain has no law, the amplitudes are those of hold(), at first zero.
  ClosedLoopSimulation(const SimulationSetup& setup, const ChainDesign& chain);

  double time() const { return clock_.time(); }
  const FourierGrid& grid() const { return plant_.grid; }
  /// Advances to exactly `end`, in steps that land on the law's updates and on a schedule's rows. The
  /// result depends on the sequence of `end`s alone. It polls the monitor after each step, and at the end
  /// warns if the grid has become too coarse, or twice as bad. After Interrupted, the same call, also on a
  /// restored copy, carries on as if it had not stopped. After Breakdown the simulation holds its last good,
  /// finite state.
  void advance_to(double end, const Monitor& monitor = {}, const Onlooker& onlooker = {});
  /// Holds these amplitudes from now on. Only for a simulation with no law.
  void hold(std::span<const double> amplitudes);

  /// From t = 0 on, t = 0 included, the amplitudes are the law's answer to this very film.
  Snapshot snapshot();
  /// Only the time and the sizes of the waves, which is cheap enough for each step.
  Sample waves();
  /// The same with the cost, once the orders that are due have been taken.
  Sample sample();
  void release_scratch() { stepper_.release_scratch(); }
  /// Inside the film of `now`, which must be the last snapshot.
  FilmFlow flow(const Snapshot& now, bool with_velocity);
  const std::deque<CarriedScalar>& scalars() const { return scalars_; }
  Observation& observation() { return stepper_.observe(); }
  Chain& chain() { return chain_; }
  /// Whether a law or a schedule gives the commands.
  bool is_commanded() const { return chain_.has_law() || schedule_; }
  const std::vector<double>& amplitudes() const { return pumps_.flows(); }
  /// What the pumps are told from now on. Throws Breakdown if the law fails.
  std::span<const double> commands();
  PumpFlows pump_flows() const { return pumps_.measured(); }
  FilmEnds& ends() { return *ends_; }
  ResolutionWatch& resolution() { return resolution_; }
  /// The largest estimate so far of the error of the steps, relative to the waves.
  double step_error() { return stepper_.control().worst_error(); }
  /// Whether that is within three times the accuracy. advance_to warns when it stops being so.
  bool accurate() {
    return statistical_ || step_error() <= step_rules::tolerated * stepper_.settings().accuracy;
  }
  SolverStatistics statistics() const { return statistics_; }

  NamedArrays state() const;
  /// Continues bit for bit from the state of the same case. A state from before the law's first call (t ≤
  /// −warm_up) also serves any case that differs only in actuators, control or sensors. Throws InputError
  /// if the state does not fit.
  void restore(const NamedArrays& state);
  /// Takes only the film from the state of another case, on any grid and model, as the initial condition.
  void start_from(const NamedArrays& state, const Plant& plant);

 private:
  bool sampled() const { return chain_.timing().sampled(); }
  bool continuous() const { return chain_.has_law() && !sampled() && clock_.reached(0); }
  double reading_time() const { return static_cast<double>(next_reading_) * chain_.timing().tick(); }
  double update_time() const;
  double next_dither() const;
  void schedule_first_reading();
  std::vector<Forcing*> terms();
  void take_due_orders();
  void follow_schedule();
  double next_stop(double end);
  void respond(double time, Observation& film);
  void answer_trial(double time, std::span<const double> flows);
  void guard_held();
  bool watched() const { return chain_.guard() && (any_blow(asked_) || any_blow(slopes_)); }
  void hold_flows();
  void begin_step(double dt);
  double held_effort(double dt);
  void switch_on(double moment);
  void follow_jump();
  double end_of_step(double stop, double longest);
  bool settle_law(double time, double slack);
  HeightRange range_of(const Field& values) const;
  HeightRange range_of(Observation& film);
  [[noreturn]] void break_down(Observation& film);
  std::optional<int> glimpse(double until, const Onlooker& onlooker);
  bool attempt(double until);
  void step(double stop, const Onlooker& onlooker);
  double cost_rate();
  const FilmGauge& gauge(bool with_cost = false);

  Plant plant_;
  bool statistical_;
  Objective objective_;
  std::vector<double> prices_;
  std::vector<Measure> measures_;
  std::shared_ptr<const Schedule> schedule_;
  double warm_up_;
  double guard_interval_;  // For amplitudes that come from outside.
  Chain chain_;
  Pumps pumps_;
  Jets jets_;
  std::unique_ptr<FilmEnds> ends_;
  std::unique_ptr<DraughtForcing> draught_;
  SideWalls sides_;
  Stepper stepper_;
  std::deque<CarriedScalar> scalars_;
  StepClock clock_;
  Transform transform_;
  AmplitudeIteration iteration_;
  std::optional<LawScout> scout_;  // For a continuous law of the user's own.
  double dither_interval_ = 0;     // Between the jumps of any other continuous law, if it has dither.
  double last_moment_ = HUGE_VAL;  // If the step ends on a jump of the law, the time just before it.
  SolverStatistics statistics_;

  std::vector<double> commands_;        // Held now, or a continuous law's at the newest level.
  std::vector<double> asked_;           // Of hold() or of the schedule, before the guard.
  std::vector<double> slopes_, ramps_;  // The schedule's rates of change, before the guard and after it.

  bool law_has_acted_ = false;
  long next_reading_ = 0;
  double cost_ = 0;
  /// The last step, and the rate of the cost that is smooth in time before it. The step is 0 after a jump.
  double earlier_step_ = 0, earlier_rate_ = 0;
  std::optional<FilmGauge> gauge_;  // Of the film now, once it is taken.
  double outlet_integral_ = 0;
  ResolutionWatch resolution_{plant_, ends_->harmless_square()};

  std::vector<double> answer_, trial_;  // The law's last commands, and the flows at the end of the step.
  Spectrum q_;
  Field field_;
};

}  // namespace stillfilm
