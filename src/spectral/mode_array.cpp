#include "spectral/mode_array.hpp"

#include <algorithm>

namespace stillfilm {

ModeArray::ModeArray(const FourierGrid& grid, int components)
    : columns_(column_count(grid)),
      nz_(grid.nz()),
      components_(components),
      packs_(packs_per_column(grid)),
      data_(std::size_t{1} * columns_ * components_ * packs_) {}

void ModeArray::get(int component, Spectrum& spectrum) const {
  for (int n = 0; n < columns_; ++n) std::copy_n(modes(n, component), nz_, &spectrum[n * nz_]);
}

Spectrum ModeArray::get(int component) const {
  Spectrum spectrum(columns_ * nz_);
  get(component, spectrum);
  return spectrum;
}

void ModeArray::set(int component, const Spectrum& spectrum) {
  for (int n = 0; n < columns_; ++n) std::copy_n(&spectrum[n * nz_], nz_, modes(n, component));
}

void ModeArray::clear(int component) {
  for (int n = 0; n < columns_; ++n) std::fill_n(modes(n, component), nz_, 0);
}

AlignedVector<Pack> spanwise_wavenumbers(const FourierGrid& grid) {
  AlignedVector<Pack> l(packs_per_column(grid));
  for (int m = -grid.max_m(); m <= grid.max_m(); ++m) {
    const int slot = grid.index({0, m});
    for (int part = 0; part < 2; ++part) l[slot / 2][slot % 2 * 2 + part] = grid.l(m);
  }
  return l;
}

}  // namespace stillfilm
