// Advances any model in time, in steps that control their own error. A step is begin(), solve(), any number
// of steer(), and accept().
#pragma once

#include <deque>

#include "solvers/stepping/damping.hpp"
#include "solvers/stepping/observed_film.hpp"
#include "solvers/stepping/remainders.hpp"

namespace stillfilm {

/// Starts as a flat film. Only storing and loading allocate.
class Stepper {
 public:
  struct Settings {
    double accuracy;
    double tolerance;             ///< The most that the iteration of a step may leave.
    double residence = HUGE_VAL;  ///< The time after which waves, and their errors, have left the film.
    /// The rms below which waves count as that large when modes are dropped. A plate would amplify those.
    double least_waves = 0.2;
  };

  /// The terms must outlive the stepper.
  Stepper(const Plant& plant, std::vector<Forcing*> terms, const Settings& settings);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// In bytes, at least, over all ranks.
  static double memory(const Plant& plant);

  /// Starts afresh from h − 1 and q − 2/3, with a parabolic profile, on top of any `unknowns` of the model.
  void set_film(const Spectrum& h, const Spectrum& q, const std::vector<Spectrum>& unknowns = {});
  /// The input is this from now on, beside what the terms prescribe.
  void hold(const Spectrum& f, int input = 0) {
    inputs_.at(input).hold(f);
    if (inputs_[input].jumps()) control_.wake();
  }
  /// One coefficient of the cubic that it follows in the next step.
  void prescribe(int order, const Spectrum& coefficient, int input = 0) {
    inputs_.at(input).prescribe(order, coefficient);
  }

  ErrorControl& control() { return control_; }
  const Settings& settings() const { return settings_; }

  void begin(double time, double dt);
  /// Guesses the end of the step without solving. Returns false if the film is too flat for a law to need it.
  bool foresee();
  StepOutcome solve();
  /// The film at the end of the step.
  Observation& trial() { return trial_; }
  /// Makes the f that was held end the step at this value instead, and the film follow by its linear
  /// response.
  void steer(const Spectrum& f, int input = 0);
  void set_loop_gain(double gain) {
    for (InputSignal& input : inputs_) input.set_loop_gain(gain);
  }
  void set_steering_law(const SteeringLaw& law) {
    for (InputSignal& input : inputs_) input.set_steering_law(law);
  }
  /// Whether it has been steered so far since solve(), on so uneven a film, that it should solve again.
  bool steered_far() const;
  /// Returns false, and keeps the film as it was, if the step's error is too large.
  bool accept();

  Observation& observe() { return film_; }
  /// Writes one of the model's unknowns.
  void unknown(int component, Spectrum& y) { film_.unknown(component, inputs_, y); }
  void output(Observable which, Spectrum& result) { film_.output(which, inputs_, result); }
  const StateLayout& layout() const { return layout_; }
  /// The time integral of the mean of what was held of the first input.
  double injected() const { return injected_; }
  /// The mean of what was held, prescribed or steered of an input, over the step that has just been accepted.
  void controlled_mean(int input, Spectrum& mean) { inputs_.at(input).last_mean(mean); }

  /// Between steps, gives up memory that the next one fills again. It changes no result.
  void release_scratch();
  void save(NamedArrays& arrays) const;
  /// Continues bit for bit.
  void restore(const NamedArrays& arrays);
  /// Starts afresh from the newest film stored by a stepper of any grid and model.
  void load_film(const NamedArrays& arrays, const Plant& stored_plant);

 private:
  struct Steering {
    ObservedFilm answer;  // To a unit change of the input at the end of the step.
    bool answered = false;
    bool waits = false;  // For the step to follow it.
  };

  const Residual& residual() const { return solvers_.front().residual(); }
  void guess_column(int column);
  void finish_column(int column, ComplexPack* end);
  ImplicitSolver& narrowest_solver();
  ErrorControl::Step step() const {
    return {dt_, std::ranges::any_of(inputs_, &InputSignal::acts), remainders_.rough()};
  }
  double unrest();
  void damp_shortest_waves();
  void start_from(const ModeArray& film);
  ModeArray parabolic(const Spectrum& h, const Spectrum& q) const;
  ModeArray expanded() const;

  Plant plant_;
  FourierGrid grid_;
  StateLayout layout_;
  Settings settings_;
  std::vector<Forcing*> terms_;
  Eigenbasis basis_;
  std::deque<ImplicitSolver> solvers_;  // On the whole grid, and then on ever fewer points in z.
  Damping damping_;
  std::vector<InputSignal> inputs_;
  Propagator propagator_;
  Remainders remainders_;
  ErrorControl control_;
  OutputFields outputs_;
  ObservedFilm film_;
  double injected_ = 0;
  HeightRange range_;  // Of the last step.
  StepScale scale_;    // It follows the steps loosely, since each change is costly.

  // The step under way.
  double dt_ = 0;
  ImplicitSolver* solver_ = nullptr;
  MeanFilm mean_;
  ObservedFilm trial_;
  std::vector<Steering> steering_;  // Of each input.
  StepOutcome outcome_;
  bool guessed_ = false;
  std::vector<double> powers_;  // By |m|.
};

}  // namespace stillfilm
