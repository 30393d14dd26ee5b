// Named arrays in memory, as a NetCDF file or an xarray dataset holds them.
#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <variant>
#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

using Attributes = std::vector<std::pair<std::string, std::variant<std::string, double>>>;

struct Dataset {
  /// The size of the one dimension that grows. It must come first in its variables.
  static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

  struct Variable {
    std::string name;
    std::vector<std::string> dimensions;
    Attributes attributes;
    std::vector<double> values;  ///< Empty if they are to follow in pieces.
    bool is_flag = false;        ///< Stored as bytes.

    void set_units(const std::string& units) {
      std::ranges::find(attributes, "units", &Attributes::value_type::first)->second = units;
    }
  };

  std::vector<std::pair<std::string, std::size_t>> dimensions;  ///< No size may be 0.
  std::vector<Variable> variables;
  Attributes attributes;

  /// Adds a variable in film units, and returns its values, which stay in place until the next is added.
  std::vector<double>& add(std::string name, std::vector<std::string> over, const std::string& long_name) {
    return variables
        .emplace_back(Variable{std::move(name), std::move(over), {{"long_name", long_name}, {"units", "1"}}})
        .values;
  }
  /// Adds the dimensions and variables of another.
  void merge(const Dataset& other) {
    dimensions.insert(dimensions.end(), other.dimensions.begin(), other.dimensions.end());
    variables.insert(variables.end(), other.variables.begin(), other.variables.end());
  }
  bool has(const std::string& name) const { return std::ranges::count(variables, name, &Variable::name) > 0; }
  Variable& operator[](const std::string& name) {
    return *std::ranges::find(variables, name, &Variable::name);
  }

  /// Adds the dimension `kind`, and `kind`_x and `kind`_z over it.
  void add_points(const std::string& kind, const std::vector<Point>& points) {
    dimensions.emplace_back(kind, points.size());
    std::ranges::transform(points,
                           std::back_inserter(add(kind + "_x", {kind}, "streamwise position of the " + kind)),
                           &Point::x);
    std::ranges::transform(
        points, std::back_inserter(add(kind + "_z", {kind}, "spanwise position of the " + kind)), &Point::z);
  }

  /// Adds the dimensions z and x, with their coordinates.
  void add_axes(const FourierGrid& whole) {
    const FourierGrid grid = whole.seen();
    dimensions.insert(dimensions.end(), {{"z", grid.nz()}, {"x", grid.nx()}});
    std::vector<double>& z = add("z", {"z"}, "spanwise position");
    for (int j = 0; j < grid.nz(); ++j) z.push_back(j * grid.width() / grid.nz());
    std::vector<double>& x = add("x", {"x"}, "streamwise position");
    for (int i = 0; i < grid.nx(); ++i) x.push_back(i * grid.length() / grid.nx());
  }
};

}  // namespace stillfilm
