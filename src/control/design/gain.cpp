#include "control/design/gain.hpp"

#include <algorithm>

namespace stillfilm {

Gain::Gain(const FourierGrid& grid, Lattice lattice, int components)
    : grid_(grid),
      lattice_(std::move(lattice)),
      components_(components),
      spectra_(lattice_.cell_size() * components, Spectrum(grid.spectrum_size())) {}

Spectrum Gain::spectrum(int actuator, int component) const {
  Spectrum shifted = cell_spectrum(lattice_.cell_point_of(actuator), component);
  const Point shift = lattice_.translation(lattice_.translation_of(actuator));
  std::vector<Complex> z_phases(grid_.nz());
  for (int m = -grid_.max_m(); m <= grid_.max_m(); ++m) {
    z_phases[grid_.slot(m)] = std::polar(1.0, -grid_.l(m) * shift.z);
  }
  for (int n = 0; n <= grid_.max_n(); ++n) {
    const Complex x_phase = std::polar(1.0, -grid_.k(n) * shift.x);
    for (int j = 0; j < grid_.nz(); ++j) shifted[n * grid_.nz() + j] *= x_phase * z_phases[j];
  }
  return shifted;
}

Complex Gain::weight(int actuator, int component, Mode mode) const {
  const Spectrum& stored = cell_spectrum(lattice_.cell_point_of(actuator), component);
  const Complex unshifted = grid_.area() * std::conj(grid_.coefficient(stored, mode));
  const int t = lattice_.translation_of(actuator);
  if (t == 0) return unshifted;
  const Point shift = lattice_.translation(t);
  return unshifted * std::polar(1.0, grid_.phase(mode, shift));
}

void Gain::set_cell_weight(int cell_point, int component, Mode mode, Complex weight) {
  Spectrum& stored = cell_spectrum(cell_point, component);
  const Complex value = (mode == Mode{} ? weight.real() : weight) / grid_.area();
  if (mode.n >= 0) stored[grid_.index(mode)] = std::conj(value);
  if (mode.n <= 0) stored[grid_.index({-mode.n, -mode.m})] = value;
}

Gain Gain::resampled(const FourierGrid& grid) const {
  Gain result(grid, lattice_, components_);
  for (std::size_t i = 0; i < spectra_.size(); ++i) result.spectra_[i] = grid.resample(spectra_[i], grid_);
  return result;
}

GainProduct::GainProduct(Gain gain)
    : gain_(std::move(gain)),
      translations_(gain_.grid(), gain_.lattice().translations()),
      correlation_(gain_.grid().spectrum_size()),
      values_(gain_.lattice().order()) {}

void GainProduct::apply(std::span<const Spectrum* const> fields, std::span<double> amplitudes) {
  const FourierGrid& grid = gain_.grid();
  const Lattice& lattice = gain_.lattice();
  for (int c = 0; c < lattice.cell_size(); ++c) {
    if (lattice.order() == 1) {
      values_[0] = 0;
      for (int s = 0; s < gain_.components(); ++s) {
        values_[0] += grid.mean_product(gain_.cell_spectrum(c, s), *fields[s]);
      }
    } else {
      // The amplitudes are the correlation of gain and field, sampled at the translations.
      std::fill(correlation_.begin(), correlation_.end(), 0);
      for (int s = 0; s < gain_.components(); ++s) {
        const Complex* gain = gain_.cell_spectrum(c, s).data();
        const Complex* field = fields[s]->data();
        for (std::size_t i = 0; i < correlation_.size(); ++i)
          correlation_[i] += std::conj(gain[i]) * field[i];
      }
      translations_.sample(correlation_, values_);
    }
    for (int t = 0; t < lattice.order(); ++t) amplitudes[lattice.point(c, t)] = grid.area() * values_[t];
  }
}

}  // namespace stillfilm
