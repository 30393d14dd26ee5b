// A linear map from fields to amplitudes:
//
//     a_i = Σ_s ∫∫ gain_(i,s)(x, z) field_s(x, z) dx dz = Σ_s Σ_modes weight(i, s, mode) field_s(mode),
//
// where the last sum is over all four quadrants. Actuators that a translation of the layout maps onto each
// other have the same gain, shifted, so only those of one cell are stored.
#pragma once

#include <span>
#include <vector>

#include "spectral/fourier_grid.hpp"
#include "spectral/lattice.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {

class Gain {
 public:
  /// A gain of zero.
  Gain(const FourierGrid& grid, Lattice lattice, int components);

  const FourierGrid& grid() const { return grid_; }
  const Lattice& lattice() const { return lattice_; }
  int components() const { return components_; }

  /// The Spectrum of the gain of actuator lattice().point(cell_point).
  Spectrum& cell_spectrum(int cell_point, int component) {
    return spectra_[cell_point * components_ + component];
  }
  const Spectrum& cell_spectrum(int cell_point, int component) const {
    return spectra_[cell_point * components_ + component];
  }
  /// The Spectrum of any actuator's gain.
  Spectrum spectrum(int actuator, int component) const;
  /// For a mode of any signs; zero if the grid does not hold it.
  Complex weight(int actuator, int component, Mode mode) const;
  /// Sets the weight of actuator lattice().point(cell_point) on `mode`, and the conjugate on (−n, −m).
  void set_cell_weight(int cell_point, int component, Mode mode, Complex weight);
  /// Truncated or padded with zeros to another grid on the same domain, or cut to a rank's part.
  Gain resampled(const FourierGrid& grid) const;

 private:
  FourierGrid grid_;
  Lattice lattice_;
  int components_;
  std::vector<Spectrum> spectra_;
};

/// Applies a Gain without allocating. Use one object a thread.
class GainProduct {
 public:
  explicit GainProduct(Gain gain);

  const Gain& gain() const { return gain_; }
  /// `fields` holds a Spectrum on the gain's grid for each component.
  void apply(std::span<const Spectrum* const> fields, std::span<double> amplitudes);

 private:
  Gain gain_;
  PointSeries translations_;
  Spectrum correlation_;
  std::vector<double> values_;
};

}  // namespace stillfilm
