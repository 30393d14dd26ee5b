// Linear maps between modal states and the points of a Lattice, with the lattice's symmetry. For the point c
// of the cell moved by the translation t,
//
//     gather:   value(c, t) = Re Σ_p weight(c, p) ξ_p exp(i (k, l)·t)
//     scatter:  ξ_p += Σ_c weight(c, p) Σ_t value(c, t) exp(−i (k, l)·t)
//
// The phases are the same throughout a class of modes, so the sums over t are taken once a class.
#pragma once

#include <span>
#include <vector>

#include "control/estimators/modal_states.hpp"
#include "spectral/lattice.hpp"

namespace stillfilm {

/// Refers to `lattice` and `weights`. Neither map allocates.
class PointCoupling {
 public:
  PointCoupling(const FourierGrid& grid, const Lattice& lattice, std::span<const ModalState> states,
                const ComplexMatrix& weights);

  void gather(std::span<const Complex> states, std::span<double> values);
  void scatter(std::span<const double> values, std::span<Complex> states);

 private:
  /// Neighbouring states of one class.
  struct Run {
    int first;
    int count;
    int slot;
  };

  const Lattice& lattice_;
  const ComplexMatrix& weights_;
  FourierGrid class_grid_;  // Holds one mode of each class.
  PointSeries translations_;
  std::vector<Run> runs_;
  ComplexMatrix by_class_;  // cell point × slot of class_grid_
  Spectrum spectrum_;
  std::vector<double> by_translation_;
};

}  // namespace stillfilm
