#pragma once

#include "physics/equations.hpp"

namespace stillfilm {

/// A term that drives a film, and may depend on x, z and t. A Residual holds any number of them.
class Forcing {
 public:
  virtual ~Forcing() = default;

  /// False promises that it adds nothing at this time.
  virtual bool acts(double time) const = 0;
  /// Adds its share to the inputs, or to the time derivatives through `past`, once for all the iterates at
  /// one instant. The unknowns hold a first guess.
  virtual void drive(const Instant& at) = 0;
  /// Adds its share to column n of the residual. Several threads call it at once.
  virtual void add_source(int /*n*/, Pack* /*residual*/) const {}
};

}  // namespace stillfilm
