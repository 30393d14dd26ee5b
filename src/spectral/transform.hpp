#pragma once

#include <span>

#include "spectral/fourier_grid.hpp"
#include "spectral/row_transform.hpp"

namespace stillfilm {

/// Between one Field and its Spectrum. The two-argument forms do not allocate. Use one object a thread.
class Transform {
 public:
  explicit Transform(const FourierGrid& grid);

  void to_field(std::span<const Complex> spectrum, std::span<double> field);
  void to_spectrum(std::span<const double> field, std::span<Complex> spectrum);
  /// A user's field: only the points of FourierGrid::seen(), with x running downhill.
  void to_shown(std::span<const Complex> spectrum, std::span<double> field);
  Field to_shown(std::span<const Complex> spectrum);
  /// The same points from the inlet on.
  void to_plate(std::span<const Complex> spectrum, std::span<double> field);
  /// The inverse of to_shown(), for a periodic domain.
  Spectrum from_shown(const Field& field) { return to_spectrum(grid_.unfolded(field)); }

  Field to_field(std::span<const Complex> spectrum);
  Spectrum to_spectrum(std::span<const double> field);

 private:
  void to_columns(std::span<const Complex> spectrum, const FourierGrid& part, bool reversed,
                  std::span<double> field);

  ComplexPack* mixed(int column) { return mixed_.column(column)[0]; }

  FourierGrid grid_;
  LaneTransform across_;
  RowTransform along_;
  std::vector<int> rows_;    // The slot of each z.
  std::vector<int> places_;  // Of each x among the numbers of `points_`.
  ModeArray mixed_;          // Transformed in z alone.
  // Rows go through the transform in x two at a time, as real and imaginary parts.
  AlignedVector<ComplexPack> slots_, room_, points_;
};

}  // namespace stillfilm
