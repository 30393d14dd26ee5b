// The phase that a complex function gains along a path, from which the argument principle counts its zeros.
//
// Samples are added until neighbouring values of log f are close. That finds every zero or pole beside the
// path, however near, and every cluster of zeros. But from afar a zero and a pole on opposite sides cancel,
// although they turn f once. So the caller must start with a sample level with each pole that is near.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/types.hpp"

namespace stillfilm {

/// log f, on any branch, at each of these places along the path. They come in rising order.
using LogValues = std::function<std::vector<Complex>(const std::vector<double>& places)>;

struct Winding {
  double turn = 0;             ///< The phase gained from the first place to the last.
  double first = 0, last = 0;  ///< The phases there, from −π to π.
  double least_modulus = 0;    ///< Among the samples.
  /// Where the phase fell fastest, which is beside a zero on the right of the path if any is close.
  std::optional<double> steepest_fall;

  /// The turns round zero, if the path is closed or f stays near 1 beyond its ends.
  int turns() const;
};

/// Starts from `places`, in any order. Neighbouring values of log f end up within `largest_step`, which must
/// be well below π. Throws NumericalError if f is not finite, or is only round-off.
Winding winding_along(const LogValues& logarithms, std::vector<double> places, double largest_step);

}  // namespace stillfilm
