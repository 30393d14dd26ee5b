// Reading back what the commands store.
#pragma once

#include <algorithm>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "report/summary.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"
#include "stillfilm/flow.hpp"

namespace stillfilm {
class NetcdfFile;
}

namespace stillfilm::report {

struct StoredResult {
  explicit StoredResult(const std::filesystem::path& directory);

  /// The units of length and time in metres and seconds, or 0 if the film was not given in SI units.
  double metres() const;
  double seconds() const;

  std::filesystem::path directory;
  Summary summary;
  Case settings;
};

/// One of our own CSV files, whose cells need no quotes. A missing file has no rows, and a missing
/// column has empty cells.
class StoredTable {
 public:
  explicit StoredTable(const std::filesystem::path& file);

  bool empty() const { return rows_.empty(); }
  std::vector<std::string> texts(const std::string& column) const;
  /// NaN for a cell that holds no number.
  std::vector<double> numbers(const std::string& column) const;
  StoredTable where(const std::string& column, const std::string& text) const;

 private:
  StoredTable() = default;

  std::vector<std::string> header_;
  std::vector<std::vector<std::string>> rows_;
};

struct Surface {
  /// By Fourier interpolation, or truncation. A two-dimensional film stays so.
  Surface resampled(int nx, int nz) const;
  /// One step beyond the far edges lies the first row or column again, or at an outlet or a wall the last.
  double at(int i, int j) const {
    const int row = grid.mirrored() ? std::min(j, grid.nz() - 1) : j % grid.nz();
    return values[row * grid.nx() + grid.topology().column(i, grid.nx())];
  }
  /// h − 1.
  Surface waves() const;
  /// The j of the highest point.
  int crest_row() const {
    return static_cast<int>(std::ranges::max_element(values) - values.begin()) / grid.nx();
  }

  FourierGrid grid;
  Field values;
};

/// The frames of a run's fields.nc; none if it has no such file.
class StoredFrames {
 public:
  explicit StoredFrames(const StoredResult& run);
  ~StoredFrames();

  const std::vector<double>& times() const { return times_; }
  const std::vector<Point>& actuators() const { return actuators_; }
  /// Needs at least one frame.
  size_t nearest(double time) const;
  Surface height(size_t frame) const;
  std::vector<double> amplitudes(size_t frame) const;
  /// With no velocity if the file has none.
  FilmFlow flow(size_t frame) const;

 private:
  std::unique_ptr<NetcdfFile> file_;
  FourierGrid grid_;
  std::vector<double> times_;
  std::vector<Point> actuators_;
};

/// What target.nc holds.
struct StoredTarget {
  Surface target, nearest;
  std::vector<double> amplitudes;
};

/// Empty if there is no such file.
std::optional<StoredTarget> stored_target(const StoredResult& result);

/// The gain of one actuator.
struct StoredGain {
  Point actuator;
  Surface h;
  Surface q;  ///< With no values if the design has no such part.
};

/// For the actuator nearest the middle of the domain. Empty if there is no gain.nc.
std::optional<StoredGain> central_gain(const StoredResult& result);

}  // namespace stillfilm::report
