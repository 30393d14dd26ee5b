// Solves a step on half the points in z, while the film has no use for the rest. Waves that grow without
// blowing stay smooth across the slope for a long time; it is the jets that need the whole grid.
//
// A film fits if the modes above half of the narrow grid's highest hold less of it than the step's tolerance.
// The narrow grid then holds every product of two modes that matter.
#pragma once

#include "solvers/stepping/implicit_solver.hpp"

namespace stillfilm {

class NarrowSolver {
 public:
  static bool suits(const FourierGrid& grid) { return grid.nz() >= 32; }

  NarrowSolver(const Plant& plant, double tolerance);

  /// As ImplicitSolver::solve for a film with no forcing, but it does not converge unless the film fits.
  StepOutcome solve(const History& history, double time, double dt, ModeArray& next);

 private:
  bool fits(const ModeArray& film, int nz);
  void copy_column(int n, const ModeArray& from, int from_nz, ModeArray& to, int to_nz) const;

  int whole_nz_;
  FourierGrid grid_;
  double tolerance_;
  Residual residual_;
  ImplicitSolver solver_;
  History history_;
  ModeArray next_;

  std::vector<std::array<double, 2>> energies_;  // Of each column: all of it, and its tail.
};

}  // namespace stillfilm
