// Solves F(y) = 0 for one implicit step by the iteration y ← y − J⁻¹ F(y), where J is the flat film's
// Jacobian, with Anderson acceleration.
#pragma once

#include <memory>
#include <vector>

#include "linalg/newton/anderson.hpp"
#include "solvers/height_weighting.hpp"
#include "solvers/preconditioner.hpp"
#include "solvers/residual.hpp"
#include "solvers/stepping/history.hpp"

namespace stillfilm {

struct StepOutcome {
  bool converged = false;
  int residuals = 0;
  HeightRange range;
  bool narrow = false;
};

class ImplicitSolver {
 public:
  /// `residual` must outlive the solver.
  ImplicitSolver(Residual& residual, double tolerance);

  /// Writes into `next` the film at `time`, which is `dt` after the history's newest level. The result
  /// depends on the arguments and the forcing alone, and nothing allocates.
  StepOutcome solve(const History& history, double time, double dt, ModeArray& next);

 private:
  double prepare_preconditioner(double dt);
  void correct(const Instant& step, bool weighted);

  Residual& residual_;
  const FourierGrid& grid_;
  const Team& team_;
  double tolerance_;
  Preconditioner preconditioner_;
  double preconditioner_alpha_ = 0;
  std::optional<HeightWeighting> weighting_;
  Anderson anderson_;
  ModeArray past_;
  std::vector<AlignedVector<Pack>> corrections_;  // A column for each worker.
};

}  // namespace stillfilm
