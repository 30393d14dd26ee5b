// What gain.nc and controller.nc have in common.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "case/limits.hpp"
#include "io/scales_attributes.hpp"
#include "spectral/lattice.hpp"
#include "stillfilm/error.hpp"
#include "storage/netcdf_file.hpp"

namespace stillfilm {

inline void append(std::vector<double>& parts, Complex z) { parts.insert(parts.end(), {z.real(), z.imag()}); }

inline std::vector<double> cell_points(const Lattice& lattice) {
  const std::vector<int> cell = lattice.cell();
  return {cell.begin(), cell.end()};
}

/// The points of this `kind`, and over the dimension `cell` those of which the others are translations.
inline void add_lattice(Dataset& data, const std::string& kind, const std::string& cell,
                        const Lattice& lattice, const FourierGrid& grid) {
  data.add_points(kind, grid.facing(lattice.positions()));
  data.dimensions.emplace_back(cell, lattice.cell_size());
  data.add("cell_" + kind, {cell}, kind + " of which the others are translations") = cell_points(lattice);
}

/// Reads a file that may hold anything, and throws InputError at the first thing that makes no sense.
class LawFileReader {
 public:
  LawFileReader(const std::filesystem::path& path, FileFormat format)
      : path_(path), kind_(format.name), file_(NetcdfFile::open(path, format)) {}

  const NetcdfFile& file() const { return file_; }

  void require(bool condition, const std::string& part) const {
    if (condition) return;
    throw InputError(
        fmt::format("the {} file {} is damaged (in its {}); write it again with `stillfilm design`", kind_,
                    path_.string(), part));
  }

  double positive(const std::string& attribute) const {
    const double value = file_.number_attribute(attribute);
    require(value > 0 && std::isfinite(value), attribute);
    return value;
  }

  /// 0 if it is absent.
  double positive_if_there(const std::string& attribute) const {
    return file_.has_attribute(attribute) ? positive(attribute) : 0;
  }

  Scales scales() const {
    Scales result;
    result.metres = positive_if_there("thickness_m");
    if (result.known()) result.seconds = positive("time_unit_s");
    result.pascals = positive_if_there("stress_unit_pa");
    result.kelvins = positive_if_there("temperature_unit_k");
    return result;
  }

  std::vector<double> values(const std::string& variable) const {
    std::vector<double> all = file_.read(variable);
    require(!all.empty() && std::ranges::all_of(all, [](double x) { return std::isfinite(x); }), variable);
    return all;
  }

  Lattice lattice(const std::string& kind, const FourierGrid& grid,
                  const std::vector<int>& labels = {}) const {
    const std::vector<double> x = values(kind + "_x");
    const std::vector<double> z = values(kind + "_z");
    require(x.size() == z.size() && x.size() <= limits::layout_points, kind + "_z");
    std::vector<Point> positions(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      // The inlet's own actuator stands a little before the plate.
      require(std::abs(x[i]) <= 10 * grid.length() && std::abs(z[i]) <= grid.width(), kind + " positions");
      positions[i] = grid.facing(Point{x[i], z[i]});
    }
    Lattice found(grid, std::move(positions), labels);
    if (file_.has_attribute("cell_rows")) {
      const double columns = positive("cell_columns"), rows = positive("cell_rows"),
                   shear = file_.number_attribute("cell_shear");
      require(columns >= 1 && rows >= 1 && columns * rows <= found.count() && shear >= 0 && shear < rows &&
                  found.count() % (int(columns) * int(rows)) == 0 &&
                  found.adopt(int(columns), int(rows), int(shear)),
              "translations");
    }
    require(values("cell_" + kind) == cell_points(found), "cell_" + kind);
    return found;
  }

 private:
  std::filesystem::path path_;
  const char* kind_;
  NetcdfFile file_;
};

}  // namespace stillfilm
