// A surface as its file gives it, in film units.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "linalg/dense.hpp"
#include "physics/scales.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

struct HeightSamples {
  Matrix h;  ///< A row for each z, and a column for each x.
  /// In any order, at any spacing. Empty if the file does not say, and the points are then evenly spaced.
  std::vector<double> x, z;
};

// Each throws InputError, naming the file and the cause, rather than guess.

/// A matrix, or columns of x, z and h. docs/input-files.md lists the forms.
HeightSamples heights_in_table(std::string_view bytes, const std::string& name, const Scales& scales);
HeightSamples heights_in_netcdf(const std::filesystem::path& file, const Scales& scales);

/// Interpolated on to points that start at 0 and divide the domain of `grid` evenly.
Heights evenly_spaced(const HeightSamples& samples, const FourierGrid& grid, const std::string& name);

}  // namespace stillfilm
