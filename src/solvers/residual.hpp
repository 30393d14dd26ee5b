// A plant's equations and its forcing terms as one operator,
//
//     y ↦ F(y, alpha y + past, inputs(x, z, t)) + sources(x, z, t).
//
// It knows nothing of time steps: its client says what the time derivative is, and finds the zero.
#pragma once

#include <functional>

#include "core/team.hpp"
#include "physics/forcing/forcing.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class Residual {
 public:
  /// The terms must outlive it.
  explicit Residual(const Plant& plant, std::vector<Forcing*> terms = {});

  const FourierGrid& grid() const { return grid_; }
  const Team& team() const { return team_; }
  Equations& equations() const { return *equations_; }
  /// Its Jacobian at the flat film.
  const LinearModel& linearisation() const { return *linearisation_; }

  bool forced(double time) const;
  /// Lets the terms set the inputs and add to the past. Call it once for each new instant.
  void force(const Instant& at);

  /// Evaluates all but the last pass. prepare(n) may still change column n, while it is on its way to the
  /// cache.
  template <class Prepare>
  HeightRange evaluate(const Instant& at, const Prepare& prepare) {
    team_.for_each(column_count(grid_), [&](int n, int worker) {
      prepare(n);
      equations_->send_column(n, worker, at, fresh_);
    });
    return evaluate_rows(at);
  }
  /// The last pass, which a client joins to its own work on column n.
  void column(int n, int worker, const Instant& at, Pack* residual);

  /// The mean of h that zeroes the mean of the mass equation, which is linear in it, at the last instant.
  double balanced_mean_height() const { return balanced_mean_height_; }

 private:
  struct alignas(cache_line) Range : HeightRange {};

  HeightRange evaluate_rows(const Instant& at);

  FourierGrid grid_;
  std::unique_ptr<LinearModel> linearisation_;
  Team team_;
  std::unique_ptr<Equations> equations_;
  std::vector<Forcing*> terms_;
  std::vector<Range> ranges_;
  bool fresh_ = true;
  double balanced_mean_height_ = 0;
};

}  // namespace stillfilm
