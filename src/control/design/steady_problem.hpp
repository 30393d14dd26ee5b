// The equations of a steady film under a rig's actuators, as a fixed point: the film is the flat film's
// steady response, −A⁻¹ for each mode, to the actuators and to its own nonlinear terms.
#pragma once

#include "control/design/steady_surface.hpp"
#include "linalg/newton/newton.hpp"
#include "solvers/residual.hpp"

namespace stillfilm {

/// The vector holds the spectra of the unknowns, and then any commands, as a mean speed of the wall.
class SteadyProblem {
 public:
  /// Unless the commands are `free` they are 0. `rig` must outlive it.
  SteadyProblem(const Rig& rig, bool free);

  /// Of the mean square of the wall's smooth blowing, beside that of the error.
  void set_price(double price);
  /// The share of the target and of the bias that is aimed at.
  void aim_at(double share) { share_ = share; }

  Vector flat() const { return Vector::Zero(2L * modes_ * states_ + count_); }
  /// The film that answers the nonlinear terms of `x` linearly, under the best commands for that.
  Vector improved(const Vector& x);
  /// improved(x) − x
  SmoothFunction change();
  SteadySurface surface_of(const Vector& x) const;

 private:
  using Film = Eigen::Map<ComplexMatrix>;  // Modes × states.

  void set_film(const Vector& x, double share);
  /// It is linear in its arguments and the residual together.
  Vector answer(const Vector& x, double share);
  void add_response(Film& film, std::span<const double> amplitudes, double sign);
  void choose_commands(Film& film, Vector& next, double share);
  void drain(Film& film, double share);

  const Rig& rig_;
  FourierGrid grid_;
  int states_, modes_;
  long count_;
  Residual residual_;
  Tangent tangent_;
  Jets jets_;
  GroupSeries points_;
  std::vector<double> biases_;
  Vector speeds_;                         // Of each unit command, in the vector.
  std::vector<ComplexMatrix> inverses_;   // Of each mode's stiffness.
  std::vector<ComplexMatrix> responses_;  // Of the unknowns to each input.
  std::vector<Spectrum> reaches_;         // Of h to a jet of each group.
  Matrix gram_;
  std::optional<Lu<double>> normal_;
  ModeArray y_, at_rest_, result_;
  double share_ = 1;
};

}  // namespace stillfilm
