// Designs the law for one layout of rows on a plate after another, and says what each should leave.
#pragma once

#include "analysis/plate/large_waves.hpp"

namespace stillfilm {

struct RowOutcome {
  /// Of h − 1 at the outlet, or over the zone that was given. Infinite where there is no stable law.
  double expected = HUGE_VAL, linear = HUGE_VAL;
};

class RowTrial {
 public:
  /// The arguments must outlive it.
  RowTrial(const LawRequest& request, bool zone_is_given, const Monitor& monitor);

  RowOutcome operator()(const std::vector<Point>& jets, const std::vector<Point>& sensors);

 private:
  RowOutcome outcome_on(const Rig& rig);

  const LawRequest& request_;
  bool zone_is_given_;
  Monitor quiet_;
  LinearPlate designed_, simulated_;
  InletFlow expected_, flow_;
  std::optional<LargeWaves> large_;
  std::vector<double> without_;
};

}  // namespace stillfilm
