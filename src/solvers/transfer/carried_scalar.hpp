// A scalar that follows a Stepper's film. A twin on cells of twice the size follows the same film, so the two
// differ by the error of the cells alone.
#pragma once

#include <vector>

#include "solvers/transfer/scalar_cells.hpp"

namespace stillfilm {

/// Nothing allocates between construction and the views.
class CarriedScalar {
 public:
  /// The scalar's cells must be numbers. It starts with the values of a flat film.
  CarriedScalar(const Scalar& scalar, const Plant& plant, bool wall_jets, double accuracy, Stepper& stepper);
  /// In bytes.
  static double memory(const Scalar& scalar, const Plant& plant);

  /// After each step.
  void follow(Stepper& stepper, double dt);
  /// That the next step may be, for the cells to know the flow inside it.
  double longest_step() const { return longest_step_; }
  double last_step() const { return last_step_; }

  const Scalar& scalar() const { return scalar_; }
  /// The time since it had the values of a flat film, in any earlier run too.
  double age() const { return age_; }
  const ScalarCells& cells() const { return cells_; }
  const ScalarCells& twin() const { return twin_; }
  /// From the inlet, or over the whole of a box.
  const std::vector<double>& gates() const { return gates_; }
  /// T or c, at a user's points.
  CarriedField field() const;

  void save(NamedArrays& arrays) const;
  // The stepper must have taken up the same arrays.
  void restore(const NamedArrays& arrays, Stepper& stepper);
  /// From another run's scalar if that has the same cells, and otherwise from a flat film's.
  void start_from(const NamedArrays& arrays, Stepper& stepper);

 private:
  void sample(Stepper& stepper);
  std::string name() const { return std::string(scalar_.kind->section); }

  Scalar scalar_;
  FourierGrid grid_;
  double wall_speed_;
  double tolerance_;
  FlowProfiles profiles_;
  FlowSampler sampler_;
  ScalarCells cells_, twin_;
  std::vector<double> gates_;
  double longest_step_, last_step_ = 0, age_ = 0;
};

}  // namespace stillfilm
