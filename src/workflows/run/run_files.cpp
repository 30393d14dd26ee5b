#include "workflows/run/run_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "domain/domain_kind.hpp"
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
                                       "outlet_integral",
                                       "departure"};
constexpr std::size_t estimation_column = 8, departure_column = 11;

/// Those of a row in a checkpoint.
std::vector<std::size_t> stored_columns(const Case& c) {
  std::vector<std::size_t> columns(estimation_column + 1 + kind_of(c.domain).traits().outlet_columns);
  std::iota(columns.begin(), columns.end(), 0);
  if (has_target(c)) columns.push_back(departure_column);
  return columns;
}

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
          s.outlet_integral,
          s.departure.value_or(NAN)};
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
  const std::vector<std::size_t> columns = stored_columns(c);
  const std::size_t size = columns.size();
  std::vector<Sample> series(checkpoint.series.size() / size);
  std::array<double, series_columns.size()> row = {};
  for (std::size_t i = 0; i < series.size(); ++i) {
    row[departure_column] = NAN;
    for (std::size_t j = 0; j < size; ++j) row[columns[j]] = checkpoint.series[i * size + j];
    series[i] = {row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], {}, row[9], row[10]};
    if (!std::isnan(row[estimation_column])) series[i].estimation_error = row[estimation_column];
    if (!std::isnan(row[departure_column])) series[i].departure = row[departure_column];
  }
  return series;
}

RunFiles::RunFiles(Results& results, const Crew& crew, std::filesystem::path directory, const Case& c,
                   std::vector<Sample> series, bool estimates, std::optional<Dataset>& kept_fields)
    : results_(results),
      crew_(crew),
      directory_(std::move(directory)),
      stored_columns_(stored_columns(c)),
      actuators_(actuator_count(c)),
      series_(std::move(series)),
      kept_fields_(kept_fields) {
  std::vector<CsvCell> header;
  for (const std::size_t i : stored_columns_) {
    if (i == estimation_column && !estimates) continue;
    columns_.push_back(i);
    header.emplace_back(series_columns[i]);
  }
  if (results.stored()) open(c, header);
  if (directory_.empty() || !crew.shared()) return;
  const std::size_t records = fields_ ? fields_->records() : 0;
  fields_.reset();
  crew.meet();
  shared_fields_.emplace(directory_ / "fields.nc", c, crew, records);
}

void RunFiles::open(const Case& c, const std::vector<CsvCell>& header) {
  fields_.emplace(open_fields(results_, c, series_));
  if (kept_fields_) fields_->copy_records(*kept_fields_);
  std::string text = csv_line(header);
  for (const Sample& sample : series_) text += series_line(sample);
  results_.write("series.csv", text);
  series_file_.emplace(results_.file("series.csv"), O_WRONLY | O_APPEND);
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
  if (shared_fields_) shared_fields_->append(snapshot);
  if (series_file_) series_file_->append(series_line(snapshot.sample));
  if (kept_fields_) append_record(*kept_fields_, snapshot);
  series_.push_back(snapshot.sample);
  crew_.meet();
}

void RunFiles::append_uncontrolled(std::span<const Sample> rows, const std::filesystem::path& fields) {
  const NetcdfFile source = NetcdfFile::open(fields, fields_format);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Snapshot record = read_record(source, i);
    record.sample = rows[i];
    record.amplitudes.resize(actuators_);
    append(record);
  }
}

void RunFiles::save(Checkpoint checkpoint) {
  if (directory_.empty()) return;
  for (const Sample& sample : series_) {
    for (const std::size_t i : stored_columns_) checkpoint.series.push_back(values_of(sample)[i]);
  }
  if (fields_) fields_->flush_to_disk();
  if (shared_fields_) shared_fields_->flush_to_disk();
  write_checkpoint(directory_ / "checkpoint.nc", std::move(checkpoint), crew_);
}

}  // namespace stillfilm
