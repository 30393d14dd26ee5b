#pragma once

#include "control/actuators/actuator_bank.hpp"

namespace stillfilm {

/// The second link of the chain: from readings, and the amplitudes that were really applied, to the state of
/// the film. Unless it follows the flow it is linear, and none of its functions may allocate.
class Estimator {
 public:
  virtual ~Estimator() = default;

  /// Writes the readings that it expects next.
  virtual void expect(std::span<double> heights) = 0;
  /// Tells it that the next reading of this sensor will be no more than what it expected.
  virtual void miss(int /*sensor*/) {}
  /// Takes one set of readings, and returns the estimate of the present state.
  virtual std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& applied) = 0;
  /// Moves on to the time of the next reading, once the amplitudes of this update are applied.
  virtual void advance(ActuatorBank& applied) = 0;
  /// Writes h − 1 at the jets, for a guard, as of the last correct().
  virtual void under_jets(std::span<double> waves) = 0;
  /// All that it remembers, which is a state too. Zero is the flat film.
  virtual std::span<Complex> memory() = 0;
  /// The spectrum of h − 1 in a state, or null if its states do not tell the surface.
  virtual const Spectrum* height(std::span<const Complex> /*state*/) { return nullptr; }
  /// The flow that it believes in, over that of its design. Empty unless it follows the flow.
  virtual std::optional<double> flow() { return std::nullopt; }
};

}  // namespace stillfilm
