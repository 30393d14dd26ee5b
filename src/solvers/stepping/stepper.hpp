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
  };

  /// The terms must outlive the stepper.
  Stepper(const Plant& plant, std::vector<Forcing*> terms, const Settings& settings);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// In bytes, at least.
  static double memory(const Plant& plant);

  /// Starts afresh from h − 1 and q − 2/3, with a parabolic profile, on top of any `unknowns` of the model.
  void set_film(const Spectrum& h, const Spectrum& q, const std::vector<Spectrum>& unknowns = {});
  /// The wall blows this from now on, beside what the terms prescribe.
  void hold(const Spectrum& f) {
    blowing_.hold(f);
    if (blowing_.jumps()) control_.wake();
  }
  /// The same through pumps that lag.
  void glide(const Spectrum& f, double lag) {
    blowing_.glide(f, lag);
    control_.wake();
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
  void steer(const Spectrum& f);
  void set_loop_gain(double gain) { blowing_.set_loop_gain(gain); }
  /// Whether it has been steered so far since solve(), on so uneven a film, that it should solve again.
  bool steered_far() const;
  /// Returns false, and keeps the film as it was, if the step's error is too large.
  bool accept();

  Observation& observe() { return film_; }
  /// Writes one of the model's unknowns.
  void unknown(int component, Spectrum& y) const { unknown(component, blowing_.before(), y); }
  /// Writes q − 2/3.
  void flux(Spectrum& q) { film_.flux(blowing_.before(), q); }
  const StateLayout& layout() const { return layout_; }
  double scale(int component) const { return equations().scale(component); }
  /// The time integral of the mean of the f that was held.
  double injected() const { return injected_; }

  void save(NamedArrays& arrays) const;
  /// Continues bit for bit.
  void restore(const NamedArrays& arrays);
  /// Starts afresh from the newest film stored by a stepper of any grid and model.
  void load_film(const NamedArrays& arrays, const Plant& stored_plant);

 private:
  const Residual& residual() const { return solvers_.front().residual(); }
  Equations& equations() const { return residual().equations(); }
  template <class Body>
  void for_columns(const Body& body) {
    residual().team().for_each(column_count(grid_), [&](int n, int /*worker*/) { body(n); });
  }
  void pose_column(int n);
  void finish_column(int n, Columns& end);
  ImplicitSolver& narrowest_solver();
  ErrorControl::Step step() const { return {dt_, blowing_.acts(), remainders_.rough()}; }
  double unrest();
  void start_from(const ModeArray& film);
  void unknown(int component, const Spectrum& f, Spectrum& y) const;
  ModeArray expanded(const Spectrum& f) const;

  FourierGrid grid_;
  StateLayout layout_;
  Settings settings_;
  std::vector<Forcing*> terms_;
  Eigenbasis basis_;
  std::deque<ImplicitSolver> solvers_;  // On the whole grid, and then on ever fewer points in z.
  Damping damping_;
  Blowing blowing_;
  Propagator propagator_;
  Remainders remainders_;
  ErrorControl control_;
  ObservedFilm film_;
  double injected_ = 0;
  HeightRange range_;  // Of the last step.

  // The step under way.
  double dt_ = 0;
  ImplicitSolver* solver_ = nullptr;
  MeanFilm mean_;
  ObservedFilm trial_;
  ObservedFilm answer_;  // To a unit change of the f at the end.
  StepOutcome outcome_;
  bool guessed_ = false, answered_ = false, steered_ = false;
  std::vector<double> powers_;  // By |m|.
};

}  // namespace stillfilm
