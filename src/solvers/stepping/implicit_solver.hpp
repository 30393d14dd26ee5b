// Solves F(y) = 0 for one implicit step by the iteration y ← y − J⁻¹ F(y), where J is the flat film's
// Jacobian, with Anderson acceleration.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/team.hpp"
#include "linalg/newton/anderson.hpp"
#include "physics/equations.hpp"
#include "solvers/height_weighting.hpp"
#include "solvers/preconditioner.hpp"
#include "solvers/stepping/history.hpp"

namespace stillfilm {

struct StepOutcome {
  bool converged = false;
  int residuals = 0;
  HeightRange range;
};

class ImplicitSolver {
 public:
  using EquationsFactory = std::function<std::unique_ptr<Equations>(int workers)>;

  /// `model` is the linearisation of the equations, and must outlive the solver.
  ImplicitSolver(const FourierGrid& grid, const LinearModel& model, const EquationsFactory& make,
                 double tolerance);

  Equations& equations() { return *equations_; }
  const Team& team() const { return team_; }
  /// Writes into `next` the film `dt` after the history's newest level, where the wall blows `f`. The result
  /// depends on the arguments alone, and nothing allocates.
  StepOutcome solve(const History& history, double dt, const Spectrum& f, ModeArray& next);

 private:
  struct alignas(cache_line) Worker {
    AlignedVector<Pack> correction;
    HeightRange range;
  };

  double prepare_preconditioner(double dt);
  HeightRange evaluate_rows(const ImplicitStep& step, bool fresh);
  void correct(const ImplicitStep& step, bool weighted);

  FourierGrid grid_;
  int states_;
  double tolerance_;
  Team team_;
  std::unique_ptr<Equations> equations_;
  Preconditioner preconditioner_;
  double preconditioner_alpha_ = 0;
  std::optional<HeightWeighting> weighting_;
  Anderson anderson_;
  ModeArray past_;
  std::vector<Worker> workers_;
};

}  // namespace stillfilm
