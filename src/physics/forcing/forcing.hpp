#pragma once

#include <array>

#include "spectral/mode_array.hpp"

namespace stillfilm {

/// A field through a step, Σ c_k τ^k / k!, where τ goes from 0 to 1.
using Cubic = std::array<Spectrum, 4>;

/// A term that drives a film as prescribed, and may depend on x, z and t. A Stepper holds any number of them.
class Forcing {
 public:
  virtual ~Forcing() = default;

  /// Begins the step from `time` to `time + dt`, and adds what it blows through the wall to `f`.
  virtual void begin(double time, double dt, Cubic& f) = 0;
  /// Adds its share to column n of the residual. Several threads call it at once.
  virtual void add_source(int /*n*/, Pack* /*residual*/) const {}
};

}  // namespace stillfilm
