#pragma once

#include <span>

#include "core/aligned.hpp"
#include "spectral/fftw_plan.hpp"
#include "spectral/fourier_grid.hpp"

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

  FourierGrid grid_;
  // Rows go through the transform in x two at a time, as real and imaginary parts.
  int row_pairs_;
  FftwPlan z_to_points_, x_to_points_, x_to_modes_, z_to_modes_;
  AlignedVector<Complex> in_, out_;
};

}  // namespace stillfilm
