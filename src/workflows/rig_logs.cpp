#include "workflows/rig_logs.hpp"

#include <fmt/format.h>

#include "case/build.hpp"
#include "case/keys.hpp"

namespace stillfilm {
namespace {

constexpr double finest_recording = 0.02;
constexpr std::size_t most_recorded_numbers = 100'000'000;

}  // namespace

ByteSource watched_bytes(const std::filesystem::path& file, const char* stage, const Monitor& monitor) {
  std::error_code unknown;
  const auto size = static_cast<double>(file_size(file, unknown));
  return [source = bytes_of_file(file), stage, &monitor, size, read = 0.0]() mutable {
    monitor.throw_if_stopped();
    if (read > 1e7) monitor.progress(stage, std::min(read / size, 1.0));
    const std::string_view piece = source();
    read += static_cast<double>(piece.size());
    return piece;
  };
}

ReadRecording read_recording(const Case& c, const std::filesystem::path& file, const Monitor& monitor) {
  const long sensors = std::ssize(sensor_positions(c)), jets = std::ssize(actuator_positions(c));
  if (sensors == 0)
    throw InputError(
        "sensors.positions: the case must say where the log's sensors are; give it, or sensors.file or "
        "sensors.grid");
  const double interval = c.sensors.interval > 0 ? c.sensors.interval : dt_of(c.simulation);
  const LogUse use{std::size_t(sensors),
                   interval,
                   Scales(c.film),
                   measures_of(c),
                   c.sensors.kind == Sensor::slope,
                   std::min(finest_recording, interval)};
  std::vector<double> values;
  ReadRecording result;
  Recording& recording = result.recording;
  result.account = read_log(watched_bytes(file, "reading the log", monitor), file.string(), use,
                            [&](double time, std::span<const double> row) {
                              if (values.empty()) recording.start = time;
                              if (values.size() > most_recorded_numbers) {
                                throw InputError(fmt::format(
                                    "{} has more than {} rows, which is too many to hold; give a part of it",
                                    file.string(), values.size() / row.size()));
                              }
                              values.insert(values.end(), row.begin(), row.end());
                            });
  for (const std::string& doubt : result.account.doubts) monitor.warn(doubt);
  const auto table = Matrix::Map(values.data(), sensors + jets, result.account.updates);
  recording.interval = result.account.interval;
  recording.readings = table.topRows(sensors).transpose().array() - 1;
  recording.commands = table.bottomRows(jets).transpose();
  for (const int sensor : c.sensors.dead) recording.readings.col(sensor - 1).setConstant(NAN);
  // A pump keeps its last command.
  for (auto commands : recording.commands.colwise()) {
    for (double last = 0; double& command : commands) command = last = std::isnan(command) ? last : command;
  }
  return result;
}

void refuse_to_lose_log(const Destination& to, const std::filesystem::path& log) {
  std::error_code absent;
  if (!to.overwrite || !equivalent(to.directory / "log.csv", log, absent)) return;
  throw InputError(
      fmt::format("{} is among the results that --overwrite would remove; choose another directory than {}",
                  log.string(), to.directory.string()));
}

}  // namespace stillfilm
