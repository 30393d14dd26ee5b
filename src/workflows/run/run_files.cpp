#include "workflows/run/run_files.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cmath>

#include "case/layout.hpp"
#include "io/csv_writer.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t values_per_sample = 9;

FieldsFile open_fields(Results& results, const Case& c, const std::vector<Sample>& series,
                       const Monitor& monitor) {
  const std::filesystem::path path = results.file("fields.nc");
  if (series.empty()) return FieldsFile::create(path, c);
  if (std::filesystem::exists(path)) return FieldsFile::resume(path, c, series.size(), series.back().t);
  monitor.warn(
      fmt::format("{} is missing, so the new one begins after t = {:g}", path.string(), series.back().t));
  return FieldsFile::create(path, c);
}

}  // namespace

std::vector<Sample> series_of(const Checkpoint& checkpoint) {
  std::vector<Sample> series(checkpoint.series.size() / values_per_sample);
  for (std::size_t i = 0; i < series.size(); ++i) {
    const double* row = &checkpoint.series[i * values_per_sample];
    series[i] = {row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7]};
    if (!std::isnan(row[8])) series[i].estimation_error = row[8];
  }
  return series;
}

RunFiles::RunFiles(Results& results, const Case& c, std::vector<Sample> series, const Monitor& monitor)
    : estimates_(c.control.law == Law::lqg),
      actuators_(point_count(c.actuators.layout, c.grid)),
      series_(std::move(series)),
      checkpoint_path_(results.file("checkpoint.nc")),
      fields_(open_fields(results, c, series_, monitor)),
      series_file_(rewrite_series(results), O_WRONLY | O_APPEND) {}

std::string RunFiles::series_line(const Sample& s) const {
  std::vector<CsvCell> cells = {s.t, s.rms, s.min_h, s.max_h, s.mean_h, s.injected, s.cost, s.effort};
  if (estimates_) cells.emplace_back(s.estimation_error);
  return csv_line(cells);
}

std::filesystem::path RunFiles::rewrite_series(Results& results) const {
  std::string text = "t,rms,min_h,max_h,mean_h,injected,cost,effort";
  text += estimates_ ? ",estimation_error\n" : "\n";
  for (const Sample& sample : series_) text += series_line(sample);
  results.write("series.csv", text);
  return results.file("series.csv");
}

void RunFiles::append(const Snapshot& snapshot) {
  fields_.append({snapshot.sample.t, snapshot.h, snapshot.q, snapshot.f, snapshot.amplitudes});
  series_file_.append(series_line(snapshot.sample));
  series_.push_back(snapshot.sample);
}

void RunFiles::append_uncontrolled(std::span<const Sample> rows, const std::filesystem::path& fields) {
  const NetcdfFile source = NetcdfFile::open(fields, fields_format);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    append({rows[i], source.read("h", i), source.read("q", i), source.read("f", i),
            std::vector<double>(actuators_)});
  }
}

void RunFiles::save(Checkpoint checkpoint) {
  for (const Sample& s : series_) {
    checkpoint.series.insert(checkpoint.series.end(), {s.t, s.rms, s.min_h, s.max_h, s.mean_h, s.injected,
                                                       s.cost, s.effort, s.estimation_error.value_or(NAN)});
  }
  fields_.flush_to_disk();
  write_checkpoint(checkpoint_path_, checkpoint);
}

}  // namespace stillfilm
