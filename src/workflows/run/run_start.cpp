#include "workflows/run/run_start.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/build.hpp"
#include "case/keys.hpp"
#include "case/plate_rules.hpp"
#include "case/write.hpp"
#include "stillfilm/case_file.hpp"
#include "workflows/run/automatic_grid.hpp"
#include "workflows/run/run_loop.hpp"

namespace stillfilm {
namespace {

/// Such as "film.reynolds is 20, but was 12". Empty if `c` only ends at another time.
std::string changed_physics(const Case& c, const Checkpoint& checkpoint, const std::filesystem::path& path) {
  Case stored = parse_case(checkpoint.case_text, {}, path);
  // A run holds all that it took from these files, so they may have moved or gone.
  for (const auto& [then, now] : {std::pair(&stored.initial.from, c.initial.from),
                                  std::pair(&stored.control.gain_file, c.control.gain_file)}) {
    std::error_code absent;
    if (!then->empty() && !now.empty() && (!exists(*then, absent) || equivalent(*then, now, absent)))
      *then = now;
  }
  // Earlier releases stored the usual dt and tolerance, or left them out, whether or not they were given.
  SimulationSettings& steps = stored.simulation;
  if (dt_of(steps) == dt_of(c.simulation)) {
    steps.dt = c.simulation.dt;
    steps.dt_given = c.simulation.dt_given;
  }
  if (steps.tolerance == usual_tolerance && !limits_residual(c.simulation))
    steps.tolerance = c.simulation.tolerance;

  const auto brief = [](const std::string& value) { return value.size() > 60 ? "a long value" : value; };
  std::string changes;
  for (const std::string& key : differing_keys(c, stored)) {
    if (key == "simulation.end" || key == "output.checkpoint_seconds") continue;
    changes += fmt::format("{}{} is {}, but was {}", changes.empty() ? "" : "; ", key,
                           brief(value_of(c, key)), brief(value_of(stored, key)));
  }
  return changes;
}

bool has_checkpoint(const std::filesystem::path& directory, const Crew& crew) {
  const bool seen = std::filesystem::exists(directory / "checkpoint.nc");
  crew.meet();
  return crew.any(seen);
}

}  // namespace

std::optional<Case> uncontrolled_phase(const Case& c) {
  const double first_reading = kind_of(law_of(c)).reads_sensors ? -c.sensors.warm_up : 0;
  const double end = OutputTimes(c).regular_until(std::min(first_reading, c.simulation.end));
  if (end <= c.simulation.start || has_automatic_side(c.grid) || c.output.log) return std::nullopt;
  // A bias acts from the start, and air has inputs of its own, which a checkpoint holds.
  if (actuator_set_of(c).biased() || plant_of(c).inputs.size() > 1) return std::nullopt;
  Case phase = c;
  phase.simulation.end = end;
  phase.actuators = {.layout = {{1, 1}}};
  phase.more_actuators.clear();
  phase.control = {.law = Law::none};
  phase.sensors = {};
  return phase;
}

std::optional<Case> with_stored_grid(Case c, const std::filesystem::path& directory, const Crew& crew) {
  const std::filesystem::path path = directory / "checkpoint.nc";
  if (!has_checkpoint(directory, crew)) return std::nullopt;
  const Grid stored = parse_case(read_checkpoint(path, crew).case_text, {}, path).grid;
  const auto [along, across, deep] = c.grid.automatic;
  c.grid = {along ? stored.nx : c.grid.nx, across ? stored.nz : c.grid.nz, deep ? stored.ny : c.grid.ny};
  return c;
}

std::optional<Checkpoint> checkpoint_to_resume(const Case& c, bool users_law,
                                               const std::filesystem::path& directory, const Crew& crew) {
  const std::filesystem::path path = directory / "checkpoint.nc";
  const std::string refusal = "cannot resume " + directory.string();
  if (!has_checkpoint(directory, crew)) {
    // A run writes its first checkpoint before any of these.
    for (const char* name : {"series.csv", "summary.json", "sweep.csv"}) {
      if (!std::filesystem::exists(directory / name)) continue;
      throw InputError(refusal + ": it holds results but no checkpoint.nc; use --overwrite to start again");
    }
    return std::nullopt;
  }
  Checkpoint checkpoint = read_checkpoint(path, crew);
  if (const std::string changes = changed_physics(c, checkpoint, path); !changes.empty()) {
    throw InputError(
        fmt::format("{} with another case: {}. Only simulation.end and output.checkpoint_seconds "
                    "may change; to go on with other values, start a new run with initial.from",
                    refusal, changes));
  }
  if (checkpoint.users_law != users_law) {
    throw InputError(
        fmt::format("{} with another law: it was run with {}", refusal,
                    users_law ? "its control.law" : "a law of the user's own in place of control.law"));
  }
  return checkpoint;
}

Checkpoint shared_phase_checkpoint(const Case& c, const std::filesystem::path& directory) {
  const std::filesystem::path path = directory / "checkpoint.nc";
  Checkpoint checkpoint = read_checkpoint(path);
  const std::optional<Case> phase = uncontrolled_phase(c);
  if (!phase || checkpoint.series.empty() || !changed_physics(*phase, checkpoint, path).empty() ||
      parse_case(checkpoint.case_text, {}, path).simulation.end != phase->simulation.end) {
    throw InputError(fmt::format("{} is not the uncontrolled phase of this case", directory.string()));
  }
  return checkpoint;
}

void apply_initial_from(const Case& c, ClosedLoopSimulation& simulation, const Monitor& monitor) {
  const std::filesystem::path& from = c.initial.from;
  if (from.empty()) return;
  try {
    std::error_code unreadable;
    const std::filesystem::path path = is_directory(from, unreadable) ? from / "checkpoint.nc" : from;
    const Checkpoint checkpoint = read_checkpoint(path, simulation.grid().crew());
    const Case source = parse_case(checkpoint.case_text, {}, path);
    require_film_fits(source, c, path.string());
    const bool both_3d = source.grid.nz > 1 && c.grid.nz > 1;
    if (source.domain.length != c.domain.length || (both_3d && source.domain.width != c.domain.width)) {
      monitor.warn(
          fmt::format("the film of initial.from is stretched from its domain of {:g} × {:g} to this one",
                      source.domain.length, source.domain.width));
    }
    simulation.start_from(checkpoint.state, plant_of(source));
  } catch (const InputError& error) {
    throw InputError(fmt::format("initial.from: {}", error.what()));
  }
}

}  // namespace stillfilm
