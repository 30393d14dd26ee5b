#include "workflows/replay/replay.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "case/layout.hpp"
#include "case/table/log.hpp"
#include "control/laws/law.hpp"
#include "io/controller_file.hpp"
#include "io/csv_writer.hpp"
#include "storage/files.hpp"
#include "workflows/replay/command_record.hpp"
#include "workflows/rig_logs.hpp"

namespace stillfilm {
namespace {

bool wants_one_table(const Destination& to) { return to.directory.extension() == ".csv"; }

void refuse_to_lose_readings(const Destination& to, const std::filesystem::path& readings) {
  std::error_code absent;
  if (wants_one_table(to) && exists(to.directory, absent) &&
      (!to.overwrite || equivalent(to.directory, readings, absent))) {
    throw InputError(fmt::format("{} exists; choose another name{}", to.directory.string(),
                                 to.overwrite ? " than that of the readings" : ", or use --overwrite"));
  }
  refuse_to_lose_log(to, readings);
  for (const char* name : {"amplitudes.csv", "flows.csv"}) {
    if (equivalent(to.directory / name, readings, absent))
      throw InputError(fmt::format("the results would replace the readings, {}; choose another directory",
                                   readings.string()));
  }
}

struct CommandUnits {
  double time = 1;
  std::string time_label;
  std::vector<double> flows;
  std::vector<std::string> flow_labels;
};

/// Film units, unless `si` is known.
CommandUnits command_units(const std::vector<Measure>& measures, const Scales& si) {
  CommandUnits units{si.seconds, si.known() ? " (s)" : ""};
  for (const Measure measure : measures) {
    units.flows.push_back(si.known() ? si.unit(measure) : 1);
    units.flow_labels.push_back(si.known() ? fmt::format(" ({})", names_of(measure).unit) : "");
  }
  return units;
}

void write_commands(const std::filesystem::path& path, const CommandRecord& record,
                    const CommandUnits& units) {
  const std::size_t jets = units.flows.size();
  std::vector<CsvCell> cells = {"t" + units.time_label};
  for (std::size_t i = 1; i <= jets; ++i)
    cells.emplace_back(fmt::format("a{}{}", i, units.flow_labels[i - 1]));
  write_through_partial(path, [&](const std::filesystem::path& partial) {
    OpenFile file(partial, O_WRONLY | O_CREAT | O_TRUNC, path);
    std::string text = csv_line(cells);
    record.for_each([&](double time, std::span<const double> commands) {
      cells[0] = time * units.time;
      for (std::size_t i = 0; i < jets; ++i) cells[1 + i] = commands[i] * units.flows[i];
      text += csv_line(cells);
      if (text.size() < 1U << 20U) return;
      file.write(text);
      text.clear();
    });
    file.write(text);
    file.flush_to_disk();
    file.close();
  });
}

/// The greatest that the pumps were told to move, each and all together.
struct CommandPeaks {
  double one = 0, all = 0;

  std::vector<double> volumes;  ///< The liquid that a unit of each command moves.

  void note(std::span<const double> commands) {
    double sum = 0;
    for (std::size_t i = 0; i < commands.size(); ++i) {
      one = std::max(one, std::abs(commands[i]) * volumes[i]);
      sum += std::abs(commands[i]) * volumes[i];
    }
    all = std::max(all, sum);
  }
};

constexpr const char* open_loop_advice =
    "The film in a log does not answer the commands, so large waves, or a controller that is unstable by "
    "itself, make them large; actuators.limit bounds them";

// The flat film carries 2/3 for each unit of span.
void warn_of_large_commands(const CommandPeaks& peaks, const Case& c, const Monitor& monitor) {
  const bool slot = c.grid.nz == 1;
  const double whole = 2.0 / 3 * (slot ? 1 : c.domain.width);
  const bool one = peaks.one > whole;
  if (!one && peaks.all <= 2 * whole) return;
  monitor.warn(fmt::format(
      "{} {:.3g} times the film's whole flow of {}, which no film can give or take. Check the heights' unit "
      "and offset, and the order of the sensors. {}",
      one ? "the largest command is" : "together the commands reach", (one ? peaks.one : peaks.all) / whole,
      Scales(c.film).amplitude_text(whole, measure_of({}, c.grid)), open_loop_advice));
}

std::span<const double> commands_for(Chain& chain, double time, std::span<const double> heights, bool acting,
                                     const Scales& si) {
  try {
    return chain.update({.time = time, .readings = heights}, acting);
  } catch (const Breakdown&) {
    throw Breakdown(fmt::format("The commands have grown without bound by t = {}. {}.", si.time_text(time),
                                open_loop_advice));
  }
}

std::string how_it_was_read(const LogAccount& log, const Scales& si, double interval) {
  std::string text = fmt::format("The time is from {}.", log.time);
  if (log.averaged) {
    text += fmt::format(
        " The {} rows are {} apart, and are averaged down to the controller's interval of {}, {:.4g} to an "
        "update.",
        log.rows, si.time_text(log.row_step), si.time_text(interval), interval / log.row_step);
  }
  constexpr std::size_t most = 32;
  for (std::size_t i = 0; i < std::min(log.sensors.size(), most); ++i)
    text += fmt::format(" Sensor {} is {}.", i + 1, log.sensors[i]);
  return log.sensors.size() > most ? text + " The summary's sensor_sources lists the others." : text;
}

Dataset dataset_of(const CommandRecord& record, std::size_t updates, const std::vector<Point>& jets) {
  std::vector<double> times, amplitudes;
  times.reserve(updates);
  amplitudes.reserve(updates * jets.size());
  record.for_each([&](double time, std::span<const double> commands) {
    times.push_back(time);
    amplitudes.insert(amplitudes.end(), commands.begin(), commands.end());
  });
  Dataset data{.dimensions = {{"time", updates}}};
  data.add("time", {"time"}, "time of the update") = std::move(times);
  data.add_points("actuator", jets);
  data.add("amplitude", {"time", "actuator"}, "command to the actuator's pump") = std::move(amplitudes);
  return data;
}

/// Fills `amplitudes`, if they are wanted.
Json replay_log(const Case& c, const Destination& to, const Monitor& monitor,
                const std::filesystem::path& readings, Dataset* amplitudes) {
  refuse_to_lose_readings(to, readings);
  const auto model = std::make_shared<const ControllerModel>(read_controller_file(c.control.gain_file));
  const Scales si(c.film);
  const double interval = model->timing.interval;
  const std::size_t sensors = model->sensor_count(), jets = model->actuators.count();
  const ByteSource source = watched_bytes(readings, "replaying", monitor);
  Results results("replay", c, wants_one_table(to) ? Destination{} : to, monitor, {.converts = true});

  Chain chain(chain_of(model));
  Pumps commanded({}, jets);
  CommandRecord record(jets);
  CommandPeaks peaks{.volumes = model->groups.each(jets, [&](const ActuatorGroup& group) {
    return group.dry() ? 0 : group.volume(model->grid);
  })};
  bool only_observed = false;
  const LogAccount log = read_log(source, readings.string(), {sensors, interval, si, {}, model->slope != 0},
                                  [&](double time, std::span<const double> heights) {
                                    monitor.throw_if_stopped();
                                    const bool acting = time > -interval / 2;
                                    const std::span<const double> answer =
                                        commands_for(chain, time, heights, acting, si);
                                    record.add(time, answer);
                                    peaks.note(answer);
                                    commanded.command(answer);
                                    if (acting) commanded.relax(interval);
                                    only_observed = only_observed || !acting;
                                  });
  for (const std::string& doubt : log.doubts) results.monitor().warn(doubt);
  if (only_observed)
    results.monitor().warn("control starts at t = 0, so the rows before it were only observed");
  warn_of_large_commands(peaks, c, results.monitor());

  const std::vector<Measure> measures = model->measures();
  if (wants_one_table(to)) write_commands(to.directory, record, command_units(measures, {}));
  if (results.stored()) write_commands(results.file("amplitudes.csv"), record, command_units(measures, {}));
  if (results.stored() && si.known())
    write_commands(results.file("flows.csv"), record, command_units(measures, si));
  if (amplitudes != nullptr) *amplitudes = dataset_of(record, log.updates, model->actuator_places());

  const PumpFlows flows = commanded.measured();
  Json summary;
  summary["replay"] = {
      {"explanation",
       fmt::format("{} updates, with {} of their {} readings missing. The largest command is {}. {}",
                   log.updates, log.missing, log.updates * sensors,
                   si.amplitude_text(std::ranges::max(flows.peak),
                                     measures[std::ranges::max_element(flows.peak) - flows.peak.begin()]),
                   how_it_was_read(log, si, interval))},
      {"updates", log.updates},
      {"missing", log.missing},
      {"rows", log.rows},
      {"rows_per_update", interval / log.row_step},
      {"time_source", log.time},
      {"sensor_sources", log.sensors}};
  add_pump_flows(summary, "replay", flows, c);
  return results.finish(summary);
}

}  // namespace

ReplayResult replay_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                             const std::filesystem::path& readings) {
  ReplayResult result;
  result.summary = replay_log(c, to, monitor, readings, &result.amplitudes);
  return result;
}

ReplayResult stored_replay_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                    const std::filesystem::path& readings) {
  return {.summary = replay_log(c, to, monitor, readings, nullptr)};
}

}  // namespace stillfilm
