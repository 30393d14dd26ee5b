// Several spectra stored for vector kernels. A column is all the modes of four neighbouring n, which are the
// lanes of its ComplexPacks. Each m has a slot, in the order of a Spectrum. Lanes past the last n hold zero.
#pragma once

#include "core/blank.hpp"
#include "core/complex_pack.hpp"
#include "spectral/fourier_grid.hpp"
#include "spectral/slabs.hpp"

namespace stillfilm {

/// Those of this rank, which are counted from 0.
inline int column_count(const FourierGrid& grid) { return (grid.own_n().count + lanes - 1) / lanes; }

/// The n of a column's first lane, and the column of an n.
inline int first_n(const FourierGrid& grid, int column) { return grid.own_n().first + lanes * column; }
inline int column_of(const FourierGrid& grid, int n) { return (n - grid.own_n().first) / lanes; }
/// The k of each lane of a column.
inline Pack wavenumbers(const FourierGrid& grid, int column) {
  return (Pack{0, 1, 2, 3} + 1.0 * first_n(grid, column)) * grid.k(1);
}

/// The components of one column: [component][slot].
template <class T>
struct ColumnOf {
  T* first;
  std::ptrdiff_t pitch;

  T* operator[](int component) const { return first + component * pitch; }
  operator ColumnOf<const T>() const { return {first, pitch}; }  // NOLINT(google-explicit-constructor)
};
using Column = ColumnOf<ComplexPack>;
using ConstColumn = ColumnOf<const ComplexPack>;

/// Between the slots of a column and its part of a Spectrum.
void read_column(const FourierGrid& grid, int column, std::span<const Complex> spectrum, ComplexPack* slots);
void write_column(const FourierGrid& grid, int column, const ComplexPack* slots, std::span<Complex> spectrum);

/// From one component of a column to the next.
inline std::ptrdiff_t slot_pitch(const FourierGrid& grid) { return odd_from(grid.nz()); }

/// One column for each worker.
class WorkerColumns {
 public:
  WorkerColumns(const FourierGrid& grid, int components, int workers)
      : pitch_(slot_pitch(grid)), slots_(workers, pitch_ * components) {}

  Column operator[](int worker) { return {slots_[worker], pitch_}; }

 private:
  std::ptrdiff_t pitch_;
  WorkerScratch<ComplexPack> slots_;
};

class ModeArray {
 public:
  ModeArray(const FourierGrid& grid, int components);

  int components() const { return components_; }

  Column column(int i) { return {data_.data() + i * pitch_ * components_, pitch_}; }
  ConstColumn column(int i) const { return {data_.data() + i * pitch_ * components_, pitch_}; }

  /// One coefficient, for n ≥ 0.
  Complex get(int component, Mode mode) const {
    return column(column_of(grid_, mode.n))[component][grid_.slot(mode.m)][mode.n % lanes];
  }
  void set(int component, Mode mode, Complex value) {
    column(column_of(grid_, mode.n))[component][grid_.slot(mode.m)].set(mode.n % lanes, value);
  }

  /// `spectrum` must have the grid's size.
  void get(int component, Spectrum& spectrum) const;
  Spectrum get(int component) const;
  void set(int component, const Spectrum& spectrum);
  void clear(int component);

 private:
  FourierGrid grid_;
  int components_;
  std::ptrdiff_t pitch_;
  BlankVector<ComplexPack> data_;
};

/// The same number of values for each column.
template <class T>
class ColumnsOf {
 public:
  ColumnsOf(const FourierGrid& grid, int length)
      : length_(length), values_(std::size_t{1} * column_count(grid) * length) {}

  int length() const { return length_; }
  T* operator[](int column) { return values_.data() + std::size_t{1} * column * length_; }
  const T* operator[](int column) const { return values_.data() + std::size_t{1} * column * length_; }

 private:
  int length_;
  BlankVector<T> values_;
};
using Columns = ColumnsOf<ComplexPack>;

}  // namespace stillfilm
