#include "report/stored.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/build.hpp"
#include "io/fields_file.hpp"
#include "io/gain_file.hpp"
#include "io/target_file.hpp"
#include "physics/scales.hpp"
#include "report/text.hpp"
#include "spectral/resampling.hpp"
#include "stillfilm/case_file.hpp"
#include "stillfilm/error.hpp"
#include "storage/files.hpp"
#include "storage/netcdf_file.hpp"

namespace stillfilm::report {
namespace {

std::vector<std::string> split_at(char separator, std::string_view text) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else if (letter != '\r') {
      parts.back() += letter;
    }
  }
  return parts;
}

std::vector<Point> stored_actuators(const NetcdfFile& file) {
  std::vector<Point> points;
  if (!file.has("actuator_x")) return points;
  const std::vector<double> x = file.read("actuator_x"), z = file.read("actuator_z");
  for (size_t i = 0; i < std::min(x.size(), z.size()); ++i) points.push_back({x[i], z[i]});
  return points;
}

/// A saved gain keeps its own grid, so the file gives the grid, and the case only the domain.
FourierGrid stored_grid(const NetcdfFile& file, const std::string& variable, size_t rank,
                        const StoredResult& result) {
  const std::vector<size_t> shape = file.shape(variable);
  if (shape.size() != rank) {
    throw IoError(
        fmt::format("{} in {} does not have {} dimensions", variable, result.directory.string(), rank));
  }
  return FourierGrid(result.settings.domain, static_cast<int>(shape[rank - 1]),
                     static_cast<int>(shape[rank - 2]))
      .seen();
}

}  // namespace

StoredResult::StoredResult(const std::filesystem::path& directory)
    : directory(directory), summary(directory), settings(read_case(directory / "case.toml")) {}

double StoredResult::metres() const { return Scales(settings.film).metres; }

double StoredResult::seconds() const { return metres() > 0 ? Scales(settings.film).seconds : 0; }

StoredTable::StoredTable(const std::filesystem::path& file) {
  if (!exists(file)) return;
  const std::vector<std::string> lines = split_at('\n', read_whole_file(file));
  header_ = split_at(',', lines[0]);
  for (size_t i = 1; i < lines.size(); ++i) {
    std::vector<std::string> cells = split_at(',', lines[i]);
    if (cells.size() == header_.size()) rows_.push_back(std::move(cells));
  }
}

std::vector<std::string> StoredTable::texts(const std::string& column) const {
  std::vector<std::string> cells(rows_.size());
  const size_t index = std::ranges::find(header_, column) - header_.begin();
  for (size_t i = 0; i < rows_.size() && index < header_.size(); ++i) cells[i] = rows_[i][index];
  return cells;
}

std::vector<double> StoredTable::numbers(const std::string& column) const {
  std::vector<double> values;
  for (const std::string& cell : texts(column)) values.push_back(finite_number(cell).value_or(NAN));
  return values;
}

StoredTable StoredTable::where(const std::string& column, const std::string& text) const {
  StoredTable chosen;
  chosen.header_ = header_;
  const std::vector<std::string> cells = texts(column);
  for (size_t i = 0; i < cells.size(); ++i) {
    if (cells[i] == text) chosen.rows_.push_back(rows_[i]);
  }
  return chosen;
}

Surface Surface::resampled(int nx, int nz) const {
  const FourierGrid target = grid.with_points(nx, grid.nz() == 1 ? 1 : nz);
  return {target, stillfilm::resampled(values, grid, target.nx(), target.nz())};
}

Surface Surface::waves() const {
  Surface result = *this;
  for (double& h : result.values) h -= 1;
  return result;
}

StoredFrames::StoredFrames(const StoredResult& run) : grid_(grid_of(run.settings).seen()) {
  const std::filesystem::path path = run.directory / "fields.nc";
  if (!exists(path)) return;
  file_ = std::make_unique<NetcdfFile>(NetcdfFile::open(path, fields_format));
  grid_ = stored_grid(*file_, "h", 3, run);
  // A wave of a given frequency has a length of its own.
  if (run.summary["wave"])
    grid_ = FourierGrid({.length = file_->number_attribute("domain_length")}, grid_.nx(), 1);
  times_ = file_->read("time");
  actuators_ = stored_actuators(*file_);
}

StoredFrames::~StoredFrames() = default;

size_t StoredFrames::nearest(double time) const {
  return std::ranges::min_element(times_, {}, [&](double t) { return std::abs(t - time); }) - times_.begin();
}

Surface StoredFrames::height(size_t frame) const { return {grid_, file_->read("h", frame)}; }

std::vector<double> StoredFrames::amplitudes(size_t frame) const {
  std::vector<double> values = actuators_.empty() ? std::vector<double>() : file_->read("amplitude", frame);
  values.resize(actuators_.size());
  return values;
}

FilmFlow StoredFrames::flow(size_t frame) const { return read_record(*file_, frame).flow; }

std::optional<StoredTarget> stored_target(const StoredResult& result) {
  const std::filesystem::path path = result.directory / "target.nc";
  if (!exists(path)) return {};
  const NetcdfFile file = NetcdfFile::open(path, target_format);
  const FourierGrid grid = stored_grid(file, "h", 2, result);
  return StoredTarget{{grid, file.read("target")}, {grid, file.read("h")}, file.read("steady_amplitude")};
}

std::optional<StoredGain> central_gain(const StoredResult& result) {
  const std::filesystem::path path = result.directory / "gain.nc";
  if (!exists(path)) return {};
  const NetcdfFile file = NetcdfFile::open(path, gain_format);
  const FourierGrid grid = stored_grid(file, "gain_h", 3, result);
  const std::vector<Point> actuators = stored_actuators(file);
  if (actuators.empty()) return {};
  const auto central = std::ranges::min_element(
      actuators, {}, [&](Point p) { return std::hypot(p.x - grid.length() / 2, p.z - grid.width() / 2); });
  const size_t index = central - actuators.begin();
  return StoredGain{*central,
                    {grid, file.read("gain_h", index)},
                    {grid, file.has("gain_q") ? file.read("gain_q", index) : Field()}};
}

}  // namespace stillfilm::report
