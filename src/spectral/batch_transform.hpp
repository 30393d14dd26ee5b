// Takes many real fields from modes to points and others back, a column (one n) and then a row (one z) at a
// time, so that whole fields of point values never leave the cache.
//
// Each complex transform in x, a line, carries two real fields. A paired line holds any two. A sloped line
// holds a field A and ∂A/∂x on the way to the points, and on the way back takes F and G to F + ∂G/∂x, so
// derivatives in x cost no transform in z.
#pragma once

#include <vector>

#include "spectral/fftw_plan.hpp"
#include "spectral/mode_array.hpp"

namespace stillfilm {

/// Among the spectra the sloped fields come first, then each pair.
struct Lines {
  int sloped = 0;
  int paired = 0;
  int count() const { return sloped + paired; }
  int spectra() const { return sloped + 2 * paired; }
};

/// The two fields of a line at four points.
struct LineValues {
  Pack first, second;
};

/// Four points of every line of a row. The points come in the order 0, 2, 1, 3, which spares a shuffle.
template <class T>
struct RowPoints {
  T* first;
  int pitch;

  RowPoints operator+(int groups) const { return {first + 2 * groups, pitch}; }
  LineValues operator[](int line) const {
    const Pack a = first[line * pitch];
    const Pack b = first[line * pitch + 1];
    return {__builtin_shufflevector(a, b, 0, 4, 2, 6), __builtin_shufflevector(a, b, 1, 5, 3, 7)};
  }
  void set(int line, Pack a, Pack b) const {
    first[line * pitch] = __builtin_shufflevector(a, b, 0, 4, 2, 6);
    first[line * pitch + 1] = __builtin_shufflevector(a, b, 1, 5, 3, 7);
  }
};

/// Workers may take different columns, or different rows, at once. Nothing allocates after construction.
class BatchTransform {
 public:
  BatchTransform(const FourierGrid& grid, Lines in, Lines out, int workers);

  /// The groups of four points in a row. Points past nx hold zero.
  int groups() const { return (grid_.nx() + 3) / 4; }
  /// The Packs that one line of a row takes.
  int row_pitch() const { return 2 * groups() + 2; }

  /// Where the spectra of a column go before send_column.
  Strided<Pack> column_input(int worker) { return {scratch_[worker].column_in.data(), column_pitch_}; }
  void send_column(int n, int worker);
  /// Fills in.count() lines at `points`, once all columns are sent.
  void receive_row(int z, int worker, Pack* points);
  /// Takes out.count() lines. The row must have been received first: the two directions share memory.
  void send_row(int z, int worker, const Pack* points);
  /// The spectra of a column, once all rows are sent.
  Strided<const Pack> receive_column(int n, int worker);

 private:
  struct Scratch {
    AlignedVector<Pack> column_in, column_out;
    AlignedVector<Complex> row_in, row_out;
  };

  Complex* mixed(int n, int z) { return &mixed_[n * mixed_pitch_ + z * spectra_]; }

  FourierGrid grid_;
  Lines in_, out_;
  int spectra_;
  int column_pitch_;
  std::size_t mixed_pitch_;
  AlignedVector<Complex> mixed_;        // [n][z][field]: transformed in z alone.
  FftwPlan::Spacing row_in_, row_out_;  // From one n to the next, and from one line to the next.
  std::vector<Scratch> scratch_;
  FftwPlan z_to_points_, x_to_points_, x_to_modes_, z_to_modes_;
};

}  // namespace stillfilm
