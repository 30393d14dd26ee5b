// Advances any model in time by second-order backward differences.
#pragma once

#include <map>
#include <string>

#include "solvers/stepping/film_observer.hpp"
#include "solvers/stepping/implicit_solver.hpp"

namespace stillfilm {

class NarrowSolver;

using NamedArrays = std::map<std::string, std::vector<double>>;

/// Throws InputError unless the array is there and, if `size` is not negative, has that size.
const std::vector<double>& stored_array(const NamedArrays& arrays, const std::string& name, long size = -1);

/// Starts as a flat film. Only storing and loading allocate.
class Stepper {
 public:
  explicit Stepper(const Case& c);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  ~Stepper();

  /// Starts afresh from h − 1 and q − 2/3, with a parabolic profile.
  void set_film(const Spectrum& h, const Spectrum& q);

  /// Solves a step at whose end the wall blows `f`. The film stays as it is until accept().
  StepOutcome attempt(double dt, const Spectrum& f);
  void accept();
  /// Whether the attempted step's h zigzags in time, as it does when explicit feedback is too stiff for dt.
  bool zigzags();
  /// Makes the wall blow `f` at once. The velocity jumps with it, so the history restarts.
  StepOutcome jump(const Spectrum& f);

  /// The ratio of a step of `dt` to the last one, or zero if it will start afresh.
  double step_ratio(double dt) const;
  /// The film `ahead` of now. Valid until the next call to the stepper.
  Observation& observe(double ahead = 0);
  const ModeArray& film() const { return history_.level(0); }
  /// Writes q − 2/3.
  void flux(Spectrum& q) { solver_.equations().flux(film(), q); }
  double scale(int component) { return solver_.equations().scale(component); }
  /// The time integral of the mean of f.
  double injected() const { return injected_[0]; }

  void save(NamedArrays& arrays);
  /// Continues bit for bit.
  void restore(const NamedArrays& arrays);
  /// Starts afresh from the newest film stored by a stepper of any grid and model.
  void load_film(const NamedArrays& arrays);

 private:
  FourierGrid grid_;
  std::unique_ptr<LinearModel> model_;
  ImplicitSolver solver_;
  History history_;
  FilmObserver observer_;
  ModeArray next_;
  double next_dt_ = 0;
  std::array<double, 2> injected_ = {};  // At the two newest levels.
  std::unique_ptr<NarrowSolver> narrow_solver_;
};

}  // namespace stillfilm
