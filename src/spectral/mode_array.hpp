// Several spectra stored for vector kernels. A column is all the modes of one n, and a Pack holds two
// neighbouring m.
#pragma once

#include "core/aligned.hpp"
#include "core/simd.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// The components of one Pack of modes or points.
template <class T>
struct Strided {
  T* first;
  int stride;
  T& operator[](int i) const { return first[i * stride]; }
  /// The same components, `packs` further along.
  Strided operator+(int packs) const { return {first + packs, stride}; }
};

inline int column_count(const FourierGrid& grid) { return grid.max_n() + 1; }
inline int packs_per_column(const FourierGrid& grid) { return (grid.nz() + 1) / 2; }

class ModeArray {
 public:
  ModeArray(const FourierGrid& grid, int components);

  int components() const { return components_; }
  /// The Packs of one component of one column.
  int packs() const { return packs_; }

  /// The components of column n lie one after another.
  Pack* column(int n) { return &data_[std::size_t{1} * n * components_ * packs_]; }
  const Pack* column(int n) const { return &data_[std::size_t{1} * n * components_ * packs_]; }
  /// One component of column n, in the order of a Spectrum.
  Complex* modes(int n, int component) { return reinterpret_cast<Complex*>(column(n) + component * packs_); }
  const Complex* modes(int n, int component) const {
    return reinterpret_cast<const Complex*>(column(n) + component * packs_);
  }

  /// `spectrum` must have the grid's size.
  void get(int component, Spectrum& spectrum) const;
  Spectrum get(int component) const;
  void set(int component, const Spectrum& spectrum);
  void clear(int component);

 private:
  int columns_;
  int nz_;
  int components_;
  int packs_;
  AlignedVector<Pack> data_;
};

/// The l of each Pack of a column, in both halves of each number.
AlignedVector<Pack> spanwise_wavenumbers(const FourierGrid& grid);

}  // namespace stillfilm
