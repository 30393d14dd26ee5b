// Puts into words what is going wrong in a simulation, and what to change.
#pragma once

#include <optional>
#include <string>

#include "control/guard.hpp"
#include "physics/scales.hpp"
#include "solvers/stepping/stepper.hpp"

namespace stillfilm {

/// Whether a film with this range of h − 1 has neither ruptured nor blown up.
bool intact(const HeightRange& range);

/// A clause on an estimated `error` of the steps that is well above the `accuracy`.
std::string explain_step_error(double error, double accuracy);

/// The last film that could be computed.
struct LastFilm {
  double time;
  const Field& h;  ///< Less 1.
  const Field& f;
  double amplitude;  ///< The size of the strongest.
  Measure measure = Measure::flow;
  bool draught = false;
};

/// It speaks of a rupture only where the grid holds the thin place, and the jets or gravity drain it.
std::string explain_breakdown(const Plant& plant, const LastFilm& film, const std::optional<Guard>& guard,
                              std::string_view way_to_smaller_waves);

}  // namespace stillfilm
