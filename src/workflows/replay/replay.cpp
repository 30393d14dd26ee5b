#include "workflows/replay/replay.hpp"

#include <fmt/format.h>

#include "case/readings_file.hpp"
#include "case/text.hpp"
#include "control/laws/law.hpp"
#include "io/controller_file.hpp"
#include "io/csv_writer.hpp"
#include "storage/files.hpp"

namespace stillfilm {
namespace {

std::string amplitude_table(Dataset& data, double time_unit, double flow_unit, const std::string& time_label,
                            const std::string& flow_label) {
  const std::vector<double>&times = data["time"].values, &amplitudes = data["amplitude"].values;
  const std::size_t jets = amplitudes.size() / times.size();
  std::vector<CsvCell> cells = {"t" + time_label};
  for (std::size_t i = 1; i <= jets; ++i) cells.emplace_back(fmt::format("a{}{}", i, flow_label));
  std::string text = csv_line(cells);
  for (std::size_t k = 0; k < times.size(); ++k) {
    cells[0] = times[k] * time_unit;
    for (std::size_t i = 0; i < jets; ++i) cells[1 + i] = amplitudes[k * jets + i] * flow_unit;
    text += csv_line(cells);
  }
  return text;
}

}  // namespace

ReplayResult replay_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                             const std::filesystem::path& readings) {
  const bool one_file = to.directory.extension() == ".csv";
  std::error_code absent;
  if (one_file && exists(to.directory, absent) &&
      (!to.overwrite || equivalent(to.directory, readings, absent))) {
    throw InputError(fmt::format("{} exists; choose another name{}", to.directory.string(),
                                 to.overwrite ? " than that of the readings" : ", or use --overwrite"));
  }
  for (const char* name : {"amplitudes.csv", "flows.csv"}) {
    if (equivalent(to.directory / name, readings, absent))
      throw InputError(fmt::format("the results would replace the readings, {}; choose another directory",
                                   readings.string()));
  }
  const auto model = std::make_shared<const ControllerModel>(read_controller_file(c.control.gain_file));
  const Scales si(c.film);
  const double interval = model->timing.interval;
  const MeasuredHeights measured =
      parse_readings(read_input_file(readings), readings.string(), model->sensor_count(), interval, si);
  Results results("replay", c, one_file ? Destination{} : to, monitor, {});
  for (const std::string& doubt : measured.doubts) results.monitor().warn(doubt);

  Chain chain(chain_of(model));
  Pumps commanded({}, model->actuators.count());
  std::vector<double> times, amplitudes;
  long missing = 0;
  for (const std::vector<double>& heights : measured.rows) {
    monitor.throw_if_stopped();
    const double time = times.emplace_back(measured.start + times.size() * interval);
    const bool acting = time > -interval / 2;
    const std::span<const double> answer = chain.update({.time = time, .readings = heights}, acting);
    amplitudes.insert(amplitudes.end(), answer.begin(), answer.end());
    missing += std::ranges::count_if(heights, [](double height) { return std::isnan(height); });
    commanded.command(answer);
    if (acting) commanded.relax(interval);
  }
  if (measured.start < -interval / 2)
    results.monitor().warn("control starts at t = 0, so the rows before it were only observed");

  ReplayResult result{{.dimensions = {{"time", times.size()}}}};
  Dataset& data = result.amplitudes;
  data.add("time", {"time"}, "time of the update") = times;
  data.add_points("actuator", model->actuators.positions());
  data.add("amplitude", {"time", "actuator"}, "command to the actuator's pump") = std::move(amplitudes);
  const bool slot = c.grid.nz == 1;
  const std::string table = amplitude_table(data, 1, 1, "", "");
  if (one_file) write_file_atomically(to.directory, table);
  results.write("amplitudes.csv", table);
  if (si.known() && results.stored())
    results.write("flows.csv",
                  amplitude_table(data, si.seconds, si.flow(slot), " (s)", slot ? " (m2/s)" : " (m3/s)"));

  const PumpFlows flows = commanded.measured();
  Json summary;
  summary["replay"] = {
      {"explanation",
       fmt::format("{} updates, with {} of their {} readings missing. The largest command is {}.",
                   times.size(), missing, times.size() * model->sensor_count(),
                   si.flow_text(std::ranges::max(flows.peak), slot))},
      {"updates", times.size()},
      {"missing", missing}};
  add_pump_flows(summary, "replay", flows, c);
  result.summary = results.finish(summary);
  return result;
}

}  // namespace stillfilm
