// A surface as its file gives it, in film units.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "linalg/dense.hpp"
#include "physics/scales.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

struct HeightSamples {
  Matrix h;  ///< A row for each z, and a column for each x.
  /// In any order, at any spacing. Empty if the file does not say, and the points are then evenly spaced.
  std::vector<double> x, z;
  bool with_unit = false;  ///< Whether h had a unit of length.
};

/// A variable of a NetCDF file or of xarray, unpacked, with NaN where it is missing.
struct LabelledValues {
  std::string name, units, comment;
  std::vector<double> values;
};

struct HeightArray {
  LabelledValues h;  ///< Row by row, and not empty.
  std::size_t columns;
  std::vector<LabelledValues>
      axes;  ///< One for each of its one or two dimensions. Their values may be absent.
};

// Each throws InputError, naming the file and the cause, rather than guess.

/// From CSV or NetCDF.
HeightSamples read_heights(const std::filesystem::path& file, const Scales& scales);
/// A matrix, or columns of x, z and h. docs/input-files.md lists the forms.
HeightSamples heights_in_table(std::string_view bytes, const std::string& name, const Scales& scales);
HeightSamples heights_in_netcdf(const std::filesystem::path& file, const Scales& scales);
HeightSamples heights_in_array(const HeightArray& array, const Scales& scales, const std::string& name);

/// Interpolated on to points that start at 0 and divide the domain of `grid` evenly.
Heights evenly_spaced(const HeightSamples& samples, const FourierGrid& grid, const std::string& name);

}  // namespace stillfilm
