// The verdict on a law before simulating it: the law closed around the linearised plant.
#pragma once

#include "analysis/stability/beyond_domain.hpp"
#include "control/laws/law.hpp"
#include "core/layout.hpp"
#include "linalg/low_rank/rightmost.hpp"

namespace stillfilm {

enum class Stability { stable, neutral, unstable };

struct Prediction {
  Model model;
  /// The least damped eigenvalues without the law, and with it if there is one.
  std::vector<LoopEigenvalue> open, closed;
  Stability verdict = Stability::stable;
  std::string explanation;
  /// Unstable modes of the plant that no law can damp with these actuators.
  std::vector<Mode> unreachable;
  /// Those that no estimator can see with these sensors, if the law reads any.
  std::optional<std::vector<Mode>> unseen;
  /// A stagger with which the same grid reaches every unstable mode.
  std::optional<Stagger> stagger;
  /// The growth of the same law on its design model, if it fails on the plant with every mode in reach.
  std::optional<double> design_growth;
  BeyondDomain beyond;

  const std::vector<LoopEigenvalue>& eigenvalues() const { return closed.empty() ? open : closed; }
  const LoopEigenvalue& leading() const { return eigenvalues().at(0); }
  double growth() const { return leading().value.real(); }
};

/// The least damped eigenvalues of `law` closed around `film`; none if its chain has no law.
std::vector<LoopEigenvalue> law_eigenvalues(const DesignedLaw& law, const ModalFilm& film, const Rig& rig,
                                            const EigenvalueSearch& search, const Monitor& monitor);

/// A law, and the layouts that its rig came from, in whose terms advice is given.
struct LawOnTrial {
  const LawRequest& request;
  const DesignedLaw& law;
  const Layout& jets;
  const Layout& sensors;
  const BeyondDomain& beyond;  ///< Of the rig's plant.
  double end = 0;              ///< Of the run that is to be predicted.
};

Prediction predict(const LawOnTrial& trial, const Monitor& monitor);

}  // namespace stillfilm
