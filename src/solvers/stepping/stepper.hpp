// Advances any model in time by second-order backward differences.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "solvers/stepping/film_observer.hpp"
#include "solvers/stepping/narrow_solver.hpp"

namespace stillfilm {

using NamedArrays = std::map<std::string, std::vector<double>>;

/// Throws InputError unless the array is there and, if `size` is not negative, has that size.
const std::vector<double>& stored_array(const NamedArrays& arrays, const std::string& name, long size = -1);

/// Starts as a flat film. Only storing and loading allocate.
class Stepper {
 public:
  struct Settings {
    double tolerance;
    /// Whether there will be enough steps without forcing to be worth a NarrowSolver's memory.
    bool often_free;
  };

  /// The terms must outlive the stepper.
  Stepper(const Plant& plant, std::vector<Forcing*> terms, const Settings& settings);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// In bytes, at least.
  static double memory(const Plant& plant);

  /// Starts afresh from h − 1 and q − 2/3, with a parabolic profile.
  void set_film(const Spectrum& h, const Spectrum& q);

  /// Solves a step that ends at `time`. The film stays as it is until accept().
  StepOutcome attempt(double time, double dt);
  void accept();
  /// Whether the attempted step's h zigzags in time, as it does when explicit feedback is too stiff for dt.
  bool zigzags();
  /// Lets the forcing change at once. The velocity jumps with it, so the history restarts.
  StepOutcome jump(double time);

  /// The ratio of a step of `dt` to the last one, or zero if it will start afresh.
  double step_ratio(double dt) const;
  /// The film `ahead` of now. Valid until the next call to the stepper.
  Observation& observe(double ahead = 0);
  const ModeArray& film() const { return history_.level(0); }
  /// Writes q − 2/3.
  void flux(Spectrum& q) const { residual_.equations().flux(film(), q); }
  const StateLayout& layout() const { return residual_.linearisation().layout(); }
  double scale(int component) const { return residual_.equations().scale(component); }
  /// The time integral of the mean of f.
  double injected() const { return injected_[0]; }

  void save(NamedArrays& arrays) const;
  /// Continues bit for bit.
  void restore(const NamedArrays& arrays);
  /// Starts afresh from the newest film stored by a stepper of any grid and model.
  void load_film(const NamedArrays& arrays, const StateLayout& stored_layout);

 private:
  FourierGrid grid_;
  Residual residual_;
  ImplicitSolver solver_;
  History history_;
  FilmObserver observer_;
  ModeArray next_;
  double next_dt_ = 0;
  std::array<double, 2> injected_ = {};  // At the two newest levels.
  std::optional<NarrowSolver> narrow_solver_;
};

}  // namespace stillfilm
