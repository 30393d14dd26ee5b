// The first failure along one parameter, from trials that tell how near they came to failing.
//
// What passes need not be one interval: a loop can fail in a window, and work again beyond it. So the search
// does not only bracket a failure. It never steps far past the place where a hazard is heading for zero, and
// it goes back into every gap in which a hazard could have peaked above zero.
#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <optional>
#include <string>

namespace stillfilm {

struct Sounding {
  bool passes = false;
  /// Continuous functions of the parameter, by any numbers. Each is negative in a trial that passes. One may
  /// be left out where it is not known.
  std::map<int, double> hazards;
  std::string trouble;  ///< Why the trial could not be judged, which counts as a failure.
  /// For hazards that are growth rates, the frequencies of their waves. One that sweeps past another wave's
  /// can resonate with it, and nothing foretells that.
  std::map<int, double> frequencies;
};

/// The parameter goes from 0 to `last`. No step from x is longer than first + growth x, or than `longest`.
struct SearchReach {
  double first, growth, last;
  double longest = HUGE_VAL;
};

struct Edge {
  double inside;        ///< It passes. A failure lies within 1% of it, and within 2% of the longest step.
  std::string trouble;  ///< Of that failure.
};

/// `start` is the sounding at 0, and must pass. Empty if nothing fails.
std::optional<Edge> first_edge(const std::function<Sounding(double)>& sound, const Sounding& start,
                               const SearchReach& stretch);

}  // namespace stillfilm
