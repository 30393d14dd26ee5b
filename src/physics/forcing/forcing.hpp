#pragma once

#include <array>
#include <string_view>

#include "core/team.hpp"
#include "spectral/mode_array.hpp"

namespace stillfilm {

/// A field through a step, Σ c_k τ^k / k!, where τ goes from 0 to 1.
using Cubic = std::array<Spectrum, 4>;

/// The mean of a mode over the step.
inline Complex mean_of(const Cubic& f, std::size_t mode) {
  return f[0][mode] + 0.5 * f[1][mode] + (1.0 / 6) * f[2][mode] + (1.0 / 24) * f[3][mode];
}

/// A term that drives a film as prescribed, and may depend on x, z and t. A Stepper holds any number of them.
class Forcing {
 public:
  virtual ~Forcing() = default;

  /// The name of the input that it drives, or nothing for the first.
  virtual std::string_view input() const { return {}; }
  /// Begins the step from `time` to `time + dt`, and adds its share of that input to `f`.
  virtual void begin(double /*time*/, double /*dt*/, Cubic& /*f*/) {}

  virtual bool has_source() const { return false; }
  /// Adds its share to column n of the residual. Several threads call it at once.
  virtual void add_source(int /*n*/, Pack* /*residual*/) const {}

  virtual bool damps() const { return false; }
  /// Replaces the first `states` of the film at the end of a step by the change that it makes to them.
  virtual void damp(ModeArray& /*film*/, int /*states*/, double /*dt*/, const Team& /*team*/) {}
};

}  // namespace stillfilm
