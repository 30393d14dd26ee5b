// Puts into words what is going wrong in a simulation, and what to change.
#pragma once

#include <optional>
#include <string>

#include "control/guard.hpp"
#include "solvers/stepping/stepper.hpp"

namespace stillfilm {

/// Whether a film with this range of h − 1 has neither ruptured nor blown up.
bool intact(const HeightRange& range);

/// A clause on an estimated `error` of the steps that is well above the `accuracy`.
std::string explain_step_error(double error, double accuracy);

/// `range` is that of the last film that could be computed, and `amplitude` the largest in size at that time.
std::string explain_breakdown(const Plant& plant, double time, const HeightRange& range, double amplitude,
                              const std::optional<Guard>& guard);

}  // namespace stillfilm
