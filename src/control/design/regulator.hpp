// The optimal regulator of a periodic linear system that is driven at points:
//
//     dx(mode)/dt = a x + Σ_i b_i u_i exp(−i (k x_i + l z_i)),   cost = ∫ [Σ_modes x* q x + Σ_i u_i²] dt,
//
// summed over all four quadrants, where b_i is the column of b that point i drives. It knows nothing of
// films.
#pragma once

#include <functional>
#include <vector>

#include "control/design/gain.hpp"
#include "linalg/riccati/subsystem.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct Regulator {
  /// u_i = Σ_s Σ_modes gain.weight(i, s, mode) x_s(mode): the minus sign of the feedback is in the gain.
  Gain gain;
  /// The largest relative residual among the classes' Riccati equations.
  double residual = 0;
  /// The modes with n, m ≥ 0 that do not decay, and of which some mix is out of the points' reach. The gain
  /// is optimal for all the rest.
  std::vector<Mode> unreachable;
};

/// Holds all that does not depend on the points, so that trying many layouts is cheap.
class PeriodicSystem {
 public:
  /// `subsystem` is called, from several threads, for the modes with n, m ≥ 0. With S = diag(parity), the
  /// mode (n, −m) has S a S, S b and S q S, and (−n, −m) has the conjugates.
  PeriodicSystem(const FourierGrid& grid, std::vector<int> parity,
                 const std::function<Subsystem(Mode)>& subsystem);

  /// Throws NumericalError unless the gain solves its equation and stabilises all that can be reached.
  /// `drives` gives the column of each point; if it is empty they all take the first.
  Regulator regulator(std::vector<Point> positions, const Monitor& monitor = {},
                      const std::vector<int>& drives = {}) const;

  const FourierGrid& grid() const { return grid_; }

  /// That of the mode itself, or of its mirror image in z.
  const Subsystem& subsystem(Mode mode) const;

 private:
  class ClassProblem;

  FourierGrid grid_;
  std::vector<int> parity_;
  std::vector<Subsystem> subsystems_;  // for both signs of n, and m ≥ 0
};

}  // namespace stillfilm
