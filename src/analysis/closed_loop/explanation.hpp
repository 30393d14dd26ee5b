// Why a law works or fails, in plain words, and what to change.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "physics/modal_film.hpp"

namespace stillfilm {

struct PreparedLaw;

struct Diagnosis {
  /// "stable", "neutral" or "unstable".
  std::string verdict;
  std::string explanation;
  /// Unstable modes of the simulated model that no law can damp with these actuators.
  std::vector<Mode> unreachable;
  /// Unstable modes of the simulated model that no estimator can see with these sensors.
  std::vector<Mode> unseen;
  /// A stagger with which the same grid reaches every unstable mode.
  std::optional<Stagger> stagger;
  /// The growth of the same law on its design model, if it fails on the film with every mode in reach.
  std::optional<double> design_growth;
};

/// `leading` is the least damped eigenvalue of `law` closed around `film`.
Diagnosis diagnose(const Case& c, const PreparedLaw& law, const ModalFilm& film,
                   const LoopEigenvalue& leading, const Monitor& monitor);

}  // namespace stillfilm
