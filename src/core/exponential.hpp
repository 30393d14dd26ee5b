#pragma once

#include "core/types.hpp"

namespace stillfilm {

/// (exp(z) − 1) / z, the mean of exp(z s) over 0 < s < 1, without cancellation.
inline Complex mean_exponential(Complex z) {
  if (std::abs(z) > 1) return (std::exp(z) - 1.0) / z;
  return z == 0.0 ? 1 : std::exp(z / 2.0) * std::sinh(z / 2.0) / (z / 2.0);
}

}  // namespace stillfilm
