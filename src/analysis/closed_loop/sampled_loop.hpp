// A sampled controller closed around a linearised film, which need not be its design model.
//
// One interval is a linear map of the film's states and the chain's, made by running the chain itself,
// without noise, limit or guard. Its multipliers exp(λ interval) of largest modulus are found by Arnoldi's
// method, so sensors and actuators need share no symmetry.
#pragma once

#include <vector>

#include "control/chain.hpp"
#include "control/estimators/held_film.hpp"
#include "control/estimators/modal_states.hpp"
#include "core/random.hpp"
#include "linalg/low_rank/rightmost.hpp"
#include "physics/modal_film.hpp"

namespace stillfilm {

/// The states of a film, behind the rig's pumps, that a loop can move.
struct MovedStates {
  /// `typical_gain` is that of ControllerModel.
  MovedStates(const ModalFilm& film, double typical_gain, const Rig& rig, const SensorSettings& sensors);

  std::vector<ModalState> states;
  std::vector<ModalState> fluxes;     ///< The same, with the flux q in place of each height.
  std::vector<LoopEigenvalue> fixed;  ///< The least damped of the others.
};

/// The state is the film's at the time of a reading, as real and imaginary parts, then the chain's.
class SampledLoop {
 public:
  SampledLoop(std::vector<ModalState> film, const ChainDesign& chain, const Rig& rig);

  Eigen::Index size() const { return static_cast<Eigen::Index>(2 * film_.size() + chain_.state_size()); }
  /// Unless `acting`, the controller only watches.
  void advance(Vector& x, long intervals, bool acting = true);

  /// From now on this share of the readings is missing, at random. The loop is then no longer one map.
  void drop_readings(double share, std::uint64_t seed);

  // As of the last advance().
  std::span<const Complex> film() const { return film_; }
  std::span<const double> commands() { return chain_.actuators().newest(); }

  double frequency(const ComplexVector& x);
  /// The mode that holds most of the wave, in the film and in the estimate.
  Mode main_mode(const ComplexVector& x);

 private:
  std::span<const double> blown(int age);

  FourierGrid grid_;
  std::vector<ModalState> states_;
  Chain chain_;
  std::vector<double> shares_, flows_;  // The pumps' lag is among the states.
  ActuatorBank felt_;                   // By the real film.
  HeldFilm held_;
  std::vector<Complex> film_;
  Spectrum h_;
  std::vector<double> heights_;
  double dropped_share_ = 0;
  Random random_{1};
};

/// Least damped first. `film` must be on the chain's grid. Frequencies are at most π / interval.
std::vector<LoopEigenvalue> sampled_loop_eigenvalues(const ModalFilm& film, const ChainDesign& chain,
                                                     double typical_gain, const Rig& rig,
                                                     const Monitor& monitor = {});

}  // namespace stillfilm
