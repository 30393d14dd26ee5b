#include "workflows/run/run_files.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cmath>

#include "case/layout.hpp"
#include "io/csv_writer.hpp"

namespace stillfilm {
namespace {

constexpr std::array series_columns = {"t",
                                       "rms",
                                       "min_h",
                                       "max_h",
                                       "mean_h",
                                       "injected",
                                       "cost",
                                       "effort",
                                       "estimation_error",
                                       "outlet_rms",
                                       "outlet_integral"};
constexpr std::size_t estimation_column = 8;

/// Of a row in a checkpoint. Only an open plate has the last two.
std::size_t values_per_sample(const Case& c) { return series_columns.size() - (is_plate(c) ? 0 : 2); }

std::array<double, series_columns.size()> values_of(const Sample& s) {
  return {s.t,
          s.rms,
          s.min_h,
          s.max_h,
          s.mean_h,
          s.injected,
          s.cost,
          s.effort,
          s.estimation_error.value_or(NAN),
          s.outlet_rms,
          s.outlet_integral};
}

FieldsFile open_fields(Results& results, const Case& c, const std::vector<Sample>& series) {
  const std::filesystem::path path = results.file("fields.nc");
  if (series.empty()) return FieldsFile::create(path, c);
  if (std::filesystem::exists(path)) return FieldsFile::resume(path, c, series.size(), series.back().t);
  results.monitor().warn(
      fmt::format("{} is missing, so the new one begins after t = {:g}", path.string(), series.back().t));
  return FieldsFile::create(path, c);
}

}  // namespace

std::vector<Sample> series_of(const Checkpoint& checkpoint, const Case& c) {
  const std::size_t size = values_per_sample(c);
  std::vector<Sample> series(checkpoint.series.size() / size);
  std::array<double, series_columns.size()> row = {};
  for (std::size_t i = 0; i < series.size(); ++i) {
    std::copy_n(&checkpoint.series[i * size], size, row.begin());
    series[i] = {row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], {}, row[9], row[10]};
    if (!std::isnan(row[estimation_column])) series[i].estimation_error = row[estimation_column];
  }
  return series;
}

RunFiles::RunFiles(Results& results, const Case& c, std::vector<Sample> series, bool estimates,
                   std::optional<Dataset>& kept_fields)
    : results_(results),
      stored_values_(values_per_sample(c)),
      actuators_(point_count(c.actuators.layout, c.grid)),
      series_(std::move(series)),
      kept_fields_(kept_fields) {
  std::vector<CsvCell> header;
  for (std::size_t i = 0; i < stored_values_; ++i) {
    if (i == estimation_column && !estimates) continue;
    columns_.push_back(i);
    header.emplace_back(series_columns[i]);
  }
  if (!results.stored()) return;
  fields_.emplace(open_fields(results, c, series_));
  if (kept_fields) fields_->copy_records(*kept_fields);
  std::string text = csv_line(header);
  for (const Sample& sample : series_) text += series_line(sample);
  results.write("series.csv", text);
  series_file_.emplace(results.file("series.csv"), O_WRONLY | O_APPEND);
}

std::string RunFiles::series_line(const Sample& sample) const {
  const auto values = values_of(sample);
  std::vector<CsvCell> cells;
  cells.reserve(columns_.size());
  for (const std::size_t i : columns_) cells.emplace_back(values[i]);
  return csv_line(cells);
}

Dataset RunFiles::series_dataset() const {
  Dataset data{.dimensions = {{"time", series_.size()}}};
  for (const std::size_t i : columns_) {
    data.variables.push_back({i == 0 ? "time" : series_columns[i], {"time"}});
    for (const Sample& sample : series_) data.variables.back().values.push_back(values_of(sample)[i]);
  }
  return data;
}

void RunFiles::append(const Snapshot& snapshot) {
  if (fields_) fields_->append(snapshot);
  if (series_file_) series_file_->append(series_line(snapshot.sample));
  if (kept_fields_) append_record(*kept_fields_, snapshot);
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
  if (!fields_) return;
  for (const Sample& sample : series_)
    std::copy_n(values_of(sample).begin(), stored_values_, std::back_inserter(checkpoint.series));
  fields_->flush_to_disk();
  write_checkpoint(results_.file("checkpoint.nc"), checkpoint);
}

}  // namespace stillfilm
