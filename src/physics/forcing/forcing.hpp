#pragma once

#include <string_view>

#include "core/team.hpp"
#include "spectral/mode_array.hpp"

namespace stillfilm {

/// A field through a step is a cubic, Σ c_k τ^k / k!, where τ goes from 0 to 1. Its components are the c_k.
inline constexpr int cubic_terms = 4;

/// Of one slot over the step.
inline ComplexPack mean_of(ConstColumn f, int slot) {
  return f[0][slot] + 0.5 * f[1][slot] + (1.0 / 6) * f[2][slot] + (1.0 / 24) * f[3][slot];
}

/// A term that drives a film as prescribed, and may depend on x, z and t. A Stepper holds any number of them.
/// Several threads call its functions of a column at once.
class Forcing {
 public:
  virtual ~Forcing() = default;

  /// The name of the input that it drives, or nothing for the first.
  virtual std::string_view input() const { return {}; }
  /// Begins the step from `time` to `time + dt`.
  virtual void begin(double /*time*/, double /*dt*/) {}
  /// Adds its share to the cubic of that input.
  virtual void add_input(int /*column*/, Column /*f*/) const {}

  virtual bool has_source() const { return false; }
  virtual void add_source(int /*column*/, Column /*residual*/) const {}

  virtual bool damps() const { return false; }
  /// Replaces the first `states` of the film at the end of a step by the change that it makes to them.
  virtual void damp(ModeArray& /*film*/, int /*states*/, double /*dt*/, const Team& /*team*/) {}
};

}  // namespace stillfilm
