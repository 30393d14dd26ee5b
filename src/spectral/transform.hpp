#pragma once

#include <span>

#include "spectral/fourier_grid.hpp"
#include "spectral/row_transform.hpp"
#include "spectral/slabs.hpp"

namespace stillfilm {

/// Between one Field and its Spectrum. The two-argument forms do not allocate. Use one object a thread.
class Transform {
 public:
  /// With a `refinement` its Fields have so many times the points in each direction, and only to_field()
  /// serves.
  explicit Transform(const FourierGrid& grid, int refinement = 1);

  void to_field(std::span<const Complex> spectrum, std::span<double> field);
  void to_spectrum(std::span<const double> field, std::span<Complex> spectrum);
  /// A user's field: only the points of FourierGrid::seen(), with x running downhill.
  void to_shown(std::span<const Complex> spectrum, std::span<double> field);
  Field to_shown(std::span<const Complex> spectrum);
  /// The same, with the rows of every rank.
  void to_all_shown(std::span<const Complex> spectrum, std::span<double> field);
  /// The same points from the inlet on.
  void to_plate(std::span<const Complex> spectrum, std::span<double> field);
  /// The inverse of to_shown(), for a periodic domain on one rank.
  Spectrum from_shown(const Field& field) { return to_spectrum(grid_.unfolded(field)); }

  Field to_field(std::span<const Complex> spectrum);
  Spectrum to_spectrum(std::span<const double> field);

 private:
  void send_columns(std::span<const Complex> spectrum);
  void to_points(std::span<const Complex> spectrum, int columns, int rows, bool reversed,
                 std::span<double> field);

  FourierGrid grid_, fine_;
  Stretch own_rows_;
  LaneTransform across_;
  RowTransform along_;
  std::vector<int> rows_;    // The z of each slot.
  std::vector<int> places_;  // Of each x among the numbers of `points_`.
  Slabs mixed_;              // Transformed in z alone.
  // Rows go through the transform in x two at a time, as real and imaginary parts.
  AlignedVector<ComplexPack> slots_, line_, room_, points_;
};

}  // namespace stillfilm
