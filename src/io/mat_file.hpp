// Real matrices in a file that MATLAB, Octave and SciPy read.
#pragma once

#include <filesystem>
#include <string>

#include "linalg/dense.hpp"
#include "physics/scales.hpp"

namespace stillfilm {

struct MatVariables {
  void add(const std::string& name, Matrix values) { list.emplace_back(name, std::move(values)); }
  void add_number(const std::string& name, double value) { add(name, Matrix::Constant(1, 1, value)); }
  /// Adds `kind`_x and `kind`_z.
  void add_points(const std::string& kind, const std::vector<Point>& points);
  /// For a real liquid, adds the sizes of the film's units: one for all the amplitudes, unless they differ.
  void add_scales(const Scales& scales, const std::vector<Measure>& measures);

  std::vector<std::pair<std::string, Matrix>> list;
};

/// The file appears under its name only when it is complete.
void write_mat_file(const std::filesystem::path& path, MatVariables variables);

}  // namespace stillfilm
