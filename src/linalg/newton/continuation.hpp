// Follows a curve of zeros by its arclength, and so through folds. The function has one unknown more than it
// has equations, and that last one is the parameter.
#pragma once

#include <optional>

#include "linalg/newton/newton.hpp"

namespace stillfilm {

class Continuation {
 public:
  /// `start` must be a zero. The curve is followed on the side to which `heading` points.
  /// `arrive` is told each new point, and may change `f` in a way that keeps that a zero.
  Continuation(SmoothFunction f, Vector start, Vector heading, double tolerance,
               std::function<void(const Vector&)> arrive = {});

  const Vector& point() const { return point_; }
  double parameter() const { return point_[point_.size() - 1]; }
  /// The extreme value of the parameter, if it turned round in the last step.
  std::optional<double> fold() const { return fold_; }

  /// Takes a step of at most `longest`. Returns false if none succeeds, however short, which ends the curve.
  bool advance(double longest);

  /// The zero with this parameter, if the last step passed it.
  std::optional<Vector> crossing(double parameter, const Monitor& monitor) const;

 private:
  void linearise();
  /// The point at a share of the last step, by the cubic through its ends.
  Vector between(double share) const;

  SmoothFunction f_;
  std::function<void(const Vector&)> arrive_;
  double tolerance_;
  Vector point_, tangent_, earlier_point_, earlier_tangent_;
  std::optional<JacobianSolver> factors_;  // Of the Jacobian, with the earlier tangent as its last row.
  std::optional<double> fold_;
  double step_ = 0.01;
};

}  // namespace stillfilm
