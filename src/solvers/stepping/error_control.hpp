// Chooses the length of the steps, and keeps account of the error that they leave in h.
//
// An error in a wave that the film damps is soon forgotten, while one in a lasting wave adds to all before
// it. So each wave may gain error at a rate of its own: the accuracy, over the time for which it remembers.
#pragma once

#include "core/simd.hpp"
#include "solvers/stepping/named_arrays.hpp"
#include "solvers/stepping/step_rules.hpp"

namespace stillfilm {

/// The error that one step may add to a wave, as a share of the accuracy.
struct Allowance {
  double lasting;
  double per_damping;
  double growth;  ///< Only a wave that decays faster than this forgets.

  Pack of(Pack own_growth) const { return lasting + per_damping * max(growth - own_growth, Pack{}); }
};

class ErrorControl {
 public:
  /// Errors leave the film after the time `residence`.
  ErrorControl(double accuracy, double residence) : accuracy_(accuracy), residence_(residence) { restart(); }

  /// Begins with a short step.
  void restart();
  /// The jets blow. The first time, that is a new start.
  void wake();
  /// The length of step to try next.
  double wanted() const { return wanted_; }

  struct Step {
    double dt;
    bool driven = false;  ///< The wall blows.
    bool rough = false;   ///< A jump of f shows in the estimate of its error, however short it is.
  };
  /// For the iteration, relative to the size of the waves.
  double tolerance(const Step& step) const;
  Allowance allowance(const Step& step) const;

  struct Evidence {
    double weighted_error;  ///< The rms over the waves of their error in h, each over its allowance.
    double leftover;        ///< The share of tolerance() that the iteration left.
    double rms;             ///< Of h − 1.
    double unrest;          ///< The rate at which large waves trade their power between modes.
  };
  /// Judges a step, and chooses the next. If it returns true the step counts as taken.
  bool accepts(const Step& step, const Evidence& evidence);
  /// After a step of `dt` that did not converge. Returns false if no shorter one is worth trying.
  bool shorten(double dt);

  /// The largest estimate so far of the rms error in h, over the rms of h − 1.
  double worst_error() const { return worst_; }

  void save(NamedArrays& arrays) const;
  /// A state of version 1 has no account, and restarts.
  void restore(const NamedArrays& arrays);

 private:
  double least_step() const;
  void account(const Step& step, const Evidence& evidence, double excess);

  double accuracy_, residence_;
  double wanted_ = 0;
  double awake_ = 0;            // 1 once the jets have blown.
  double age_ = 0;              // Since the restart.
  double rms_ = 0, decay_ = 0;  // The waves' size, and the rate at which it has lately fallen.
  double lasting_ = 0, worst_ = 0;
};

}  // namespace stillfilm
