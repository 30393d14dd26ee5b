#include "workflows/wave/wave.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/waves/wave_survey.hpp"
#include "case/build.hpp"
#include "case/layout.hpp"
#include "case/limits.hpp"

#include <atomic>
#include "analysis/transfer/wave_transfer.hpp"
#include "case/plate_rules.hpp"
#include "case/validate.hpp"
#include "core/geometry.hpp"
#include "core/parallel.hpp"
#include "core/stopwatch.hpp"
#include "domain/domain_kind.hpp"
#include "io/csv_writer.hpp"
#include "io/fields_file.hpp"
#include "io/slice_table.hpp"
#include "physics/interior.hpp"
#include "solvers/waves/find_wave.hpp"
#include "solvers/waves/wave_branch.hpp"
#include "solvers/waves/wave_stability.hpp"
#include "workflows/results.hpp"
#include "workflows/transfer_summary.hpp"

namespace stillfilm {
namespace {

/// The eigenvalues are found to about this.
constexpr double neutral_wave_growth = 1e-7;
constexpr double least_wave_frequency = 1e-5;
// Of the last refinement, which is several times the error that it leaves.
constexpr double transfer_tolerance = 1e-3, branch_transfer_tolerance = 3e-3, harmless_transfer_error = 1e-2;

void validate_wave(const Case& c, const WaveSettings& settings) {
  validate(c);
  if (!settings.frequency) {
    require_box(
        c,
        "domain.ends = \"open\": a travelling wave needs a periodic domain; set domain.ends = \"periodic\", "
        "and domain.length to its wavelength. Or give --frequency, for the wave that an inlet makes");
  }
  for (const auto& [flag, value] :
       {std::pair("--frequency", settings.frequency), {"--to-frequency", settings.to_frequency}}) {
    if (value && !(*value >= least_wave_frequency && *value <= limits::frequency))
      throw InputError(fmt::format("{} {}: must be from {} to {} in film units", flag, *value,
                                   least_wave_frequency, limits::frequency));
  }
  if (settings.frequency && c.film.wall_speed != 0) {
    throw InputError(fmt::format(
        "--frequency conflicts with wall.speed = {:g}: it finds the wave that an inlet makes over a wall at "
        "rest. Give the wave's length as domain.length of a periodic domain",
        c.film.wall_speed));
  }
  if (settings.to_frequency && !settings.frequency)
    throw InputError("--to-frequency needs --frequency, from which the branch starts");
  if (settings.to_length && settings.frequency)
    throw InputError("--to-length conflicts with --frequency, which sets the length; give --to-frequency");
  if (settings.to_reynolds && settings.to_frequency)
    throw InputError("--to-reynolds and --to-frequency each follow a branch; give only one of them");
  if (settings.crests < 1 || settings.crests > limits::grid_side)
    throw InputError(fmt::format("--crests {}: must be from 1 to {}", settings.crests, limits::grid_side));
  if (settings.to_reynolds && settings.to_length)
    throw InputError("--to-reynolds and --to-length each follow a branch; give only one of them");
  for (const auto& [flag, value] :
       {std::pair("--to-reynolds", settings.to_reynolds), {"--to-length", settings.to_length}}) {
    if (value && !(*value >= 1e-3 && *value <= 1e6))
      throw InputError(fmt::format("{} {}: must be from 0.001 to 1000000", flag, *value));
  }
}

/// A wave that was found over its wall, as the laboratory sees it.
TravellingWave carried_by_wall(TravellingWave wave, const Film& film) {
  wave.plant.film.wall_speed = film.wall_speed;
  wave.speed += film.wall_speed;
  return wave;
}

Snapshot snapshot_of(const TravellingWave& wave) {
  const FourierGrid& grid = wave.plant.grid;
  const Spectrum q = output_of(wave.plant, wave.unknowns, Observable::q), none(q.size());
  Transform transform(grid);
  Snapshot now{.h = transform.to_field(wave.unknowns[0]),
               .q = transform.to_field(q),
               .amplitudes = {0},
               .flow = flow_inside(wave.plant, wave.unknowns, {q, none}, none, true)};
  for (std::size_t i = 0; i < now.h.size(); ++i)
    now.q[i] += 2.0 / 3 + wave.plant.film.wall_speed * ++now.h[i];
  return now;
}

/// A periodic box keeps the mean thickness, so its wave carries more than the flat film's 2/3.
std::string flow_in_words(double flux, const Scales& si) {
  return fmt::format("a flow of {}, which is {:.3g} times the flat film's",
                     si.amplitude_text(flux, Measure::flow_per_span), 1.5 * flux);
}

void warn_of_other_flow(double flux, const Case& c, const Monitor& monitor) {
  if (!c.spellings.contains("film.flow_rate") || std::abs(1.5 * flux - 1) < 0.02) return;
  monitor.warn(
      fmt::format("the wave keeps the flat film's mean thickness, not film.flow_rate: it carries {}. To "
                  "compare it with an experiment, give --frequency, which holds the flow",
                  flow_in_words(flux, Scales(c.film))));
}

std::string explain_wave(const TravellingWave& wave, double flux, const std::vector<Complex>& values,
                         const Scales& si) {
  const HeightRange range = wave.range();
  std::string text =
      fmt::format("The wave travels at {:.5g} times the flat film's surface speed, with h from {} to {}. ",
                  wave.speed, si.length_text(1 + range.low, 4), si.length_text(1 + range.high, 4));
  text += wave.held ? fmt::format(
                          "It carries the flat film's flow, with a length of {} and a mean thickness of {}. ",
                          si.length_text(wave.plant.grid.length() / wave.crests, 4),
                          si.length_text(1 + wave.unknowns[0][0].real(), 4))
                    : fmt::format("It carries {}. ", flow_in_words(flux, si));
  text += values[0].real() > neutral_wave_growth
              ? fmt::format("It is unstable even in two dimensions, at the rate {}.",
                            si.rate_text(values[0].real()))
              : "It is stable in two dimensions.";
  if (values.size() == 1) return text + " The grid holds no spanwise ripples to try it with.";
  const auto fastest = std::max_element(values.begin() + 1, values.end(),
                                        [](Complex a, Complex b) { return a.real() < b.real(); });
  return text +
         fmt::format(
             fmt::runtime(
                 fastest->real() > neutral_wave_growth
                     ? " Spanwise ripples grow on it, and m = {} fastest, at the rate {}."
                     : " All spanwise ripples that fit the width decay, and m = {} slowest, at the rate {}."),
             fastest - values.begin(), si.rate_text(fastest->real()));
}

Json wave_summary(const TravellingWave& wave, const std::vector<Complex>& values, const Snapshot& film,
                  const Case& c) {
  const Scales si(c.film);
  const HeightRange range = wave.range();
  const double length = wave.plant.grid.length() / wave.crests;
  const double mean_h = 1 + wave.unknowns[0][0].real();
  Json spanwise = Json::array();
  for (std::size_t m = 1; m < values.size(); ++m)
    spanwise.push_back({{"m", m}, {"growth", values[m].real()}, {"frequency", std::abs(values[m].imag())}});
  const bool unstable =
      std::ranges::any_of(values, [](Complex value) { return value.real() > neutral_wave_growth; });
  const double flux = std::reduce(film.q.begin(), film.q.end()) / film.q.size();
  Json summary;
  summary["wave"] = {{"verdict", unstable ? "unstable" : "stable"},
                     {"explanation", explain_wave(wave, flux - c.film.wall_speed * mean_h, values, si)},
                     {"model", name(wave.plant.model)},
                     {"crests", wave.crests},
                     {"speed", wave.speed},
                     {"max_h", 1 + range.high},
                     {"min_h", 1 + range.low},
                     {"length", length},
                     {"mean_h", mean_h},
                     {"mean_q", flux},
                     {"residual", residual_of(wave)},
                     {"growth", values[0].real()},
                     {"frequency", std::abs(values[0].imag())},
                     {"spanwise", spanwise},
                     {"grid", {{"nx", wave.plant.grid.nx()}, {"ny", wave.plant.ny}}}};
  summary["si"] = {{"wave_speed_m_per_s", wave.speed * si.metres / si.seconds},
                   {"wavelength_m", length * si.metres},
                   {"wave_frequency_hz", wave.speed / length / si.seconds},
                   {"wave_flow_rate_m2_per_s", flux * si.unit(Measure::flow_per_span)},
                   {"mean_h_m", mean_h * si.metres},
                   {"max_h_m", (1 + range.high) * si.metres},
                   {"min_h_m", (1 + range.low) * si.metres}};
  return summary;
}

void doubt_transfer(double error, bool trapped, const Monitor& monitor) {
  if (error > harmless_transfer_error)
    monitor.warn(fmt::format(
        "the layers inside the wave are too thin to resolve, so its transfer may be off by {:.2g}%",
        100 * error));
  if (trapped) {
    monitor.warn(
        "the wave's crest holds an eddy, whose liquid is the last to saturate. That sets the developed "
        "transfer, but only once the rest of the film is all but saturated; a real plate may transfer far "
        "more, so run one");
  }
}

void add_wave_transfer(Json& summary, FilmFlow& flow, const TravellingWave& wave, const Case& plane,
                       const Monitor& monitor) {
  for (const Scalar& scalar : scalars_of(plane)) {
    const WaveTransfer transfer = transfer_on_wave(scalar, wave, transfer_tolerance, monitor);
    add_transfer(summary, transfer, plane.film);
    doubt_transfer(transfer.error, transfer.trapped, monitor);
    flow.*scalar.kind->values = transfer.field(wave, Layers(scalar, scalar.cells.ny).levels());
    if (plane.film.wall_speed != 0)
      monitor.warn(
          "the transfer is that of the wave over a wall at rest; for the effect of wall.speed, run a plate");
  }
}

Dataset branch_dataset(const WaveBranch& branch, double wall_speed, const Monitor& monitor) {
  const int count = static_cast<int>(branch.waves.size());
  Dataset data{.dimensions = {{"point", count}}};
  for (const char* name :
       {"reynolds", "length", "speed", "max_h", "min_h", "growth", "frequency", "mean_h", "mean_q"})
    data.variables.push_back({name, {"point"}, {}, std::vector<double>(count)});
  const std::size_t own_columns = data.variables.size();
  for (const Scalar& scalar : scalars_of(branch.waves[0].plant.film))
    data.variables.push_back(
        {std::string(scalar.kind->section) + "_enhancement", {"point"}, {}, std::vector<double>(count)});
  std::vector<double> errors(count);
  std::atomic<bool> trapped = false;
  parallel_for(count, monitor, [&](int i, const Monitor& relay) {
    relay.progress("the branch's stability", 1.0 * i / count);
    const TravellingWave& wave = branch.waves[i];
    const HeightRange range = wave.range();
    const double mean_h = 1 + wave.unknowns[0][0].real();
    const std::array row = {wave.plant.film.reynolds,
                            wave.plant.grid.length(),
                            wave.speed + wall_speed,
                            1 + range.high,
                            1 + range.low,
                            leading_disturbance(wave, 0, relay).real(),
                            wave.frequency() * (1 + wall_speed / wave.speed),
                            mean_h,
                            wave.mean_flux() + wall_speed * mean_h};
    for (std::size_t j = 0; j < row.size(); ++j) data.variables[j].values[i] = row[j];
    for (std::size_t j = own_columns; const Scalar& scalar : scalars_of(wave.plant.film)) {
      const WaveTransfer transfer = transfer_on_wave(scalar, wave, branch_transfer_tolerance, relay);
      data.variables[j++].values[i] = transfer.enhancement();
      errors[i] = std::max(errors[i], transfer.error);
      if (transfer.trapped) trapped = true;
    }
  });
  doubt_transfer(std::ranges::max(errors), trapped, monitor);
  return data;
}

struct BranchAsked {
  BranchParameter kind;
  std::string parameter;
  double goal;
};

std::optional<BranchAsked> branch_asked(const WaveSettings& settings) {
  if (settings.to_reynolds) return BranchAsked{BranchParameter::reynolds, "reynolds", *settings.to_reynolds};
  if (settings.to_length) return BranchAsked{BranchParameter::length, "length", *settings.to_length};
  if (settings.to_frequency)
    return BranchAsked{BranchParameter::frequency, "frequency", *settings.to_frequency};
  return std::nullopt;
}

TravellingWave wave_asked(const Case& c, const WaveSettings& settings, const Monitor& monitor) {
  Plant plant = plant_at_rest(c).on({{c.domain.length}, c.grid.nx, 1});
  std::array automatic = c.grid.automatic;
  // The case's own points are for another length, unless it is a box that states them.
  if (settings.frequency &&
      (automatic[0] || c.grid.nx == Grid().nx || !kind_of(c.domain).traits().holds_travelling_waves)) {
    automatic[0] = true;
    plant.grid = plant.grid.with_points(Grid().nx, 1);
  }
  try {
    return resolved_wave(plant, settings.crests, settings.frequency, automatic, monitor);
  } catch (const NoWave& none) {
    if (settings.frequency)
      throw InputError(fmt::format("found no wave of --frequency {}: {}",
                                   Scales(c.film).frequency_text(*settings.frequency), none.what()));
    throw InputError(fmt::format("found no wave with --crests {} in domain.length = {:g}: {}",
                                 settings.crests, c.domain.length, none.what()));
  }
}

Dataset add_branch(Json& summary, const TravellingWave& wave, const WaveSettings& settings, double wall_speed,
                   Results& results) {
  const Monitor& monitor = results.monitor();
  const auto [kind, parameter, goal] = branch_asked(settings).value();
  const WaveBranch branch = follow_wave(wave, kind, goal, monitor);
  Dataset data = branch_dataset(branch, wall_speed, monitor);
  const std::vector<double>& values = data[parameter].values;
  results.write("branch.csv", csv_table(data));

  std::string text = branch.arrived
                         ? fmt::format("The branch reaches {} = {:.6g}.", parameter, goal)
                         : fmt::format("The branch stops at {} = {:.6g}, and does not reach {:.6g}: {}.",
                                       parameter, values.back(), goal, branch.end);
  if (!branch.folds.empty()) text += fmt::format(" It turns round at {:.6g}.", fmt::join(branch.folds, ", "));
  const auto coarse = std::ranges::find_if(
      branch.waves, [](const TravellingWave& each) { return !coarse_side(each).empty(); });
  if (coarse != branch.waves.end())
    monitor.warn(fmt::format("{} is too coarse for the branch from {} = {:.4g} on; raise it",
                             coarse_side(*coarse), parameter, values[coarse - branch.waves.begin()]));
  summary["branch"] = {{"explanation", text},
                       {"parameter", parameter},
                       {"arrived", branch.arrived},
                       {"points", values.size()},
                       {"folds", branch.folds}};
  for (const Dataset::Variable& column : data.variables)
    summary["branch"]["last"][column.name] = column.values.back();
  return data;
}

}  // namespace

Resources wave_needs(const Case& c) { return {WaveEquations::memory(plant_of(c))}; }

WaveResult wave_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                         const WaveSettings& settings) {
  validate_wave(c, settings);
  Results results("wave", c, to, monitor, {wave_needs(c)});
  const Stopwatch watch;
  const TravellingWave wave = wave_asked(c, settings, results.monitor());
  const double newton_seconds = watch.seconds();
  const TravellingWave seen = carried_by_wall(wave, c.film);
  Snapshot film = snapshot_of(seen);
  Json summary = wave_summary(seen, spanwise_eigenvalues(wave, grid_of(c), results.monitor()), film, c);
  warn_of_other_flow(wave.mean_flux(), c, results.monitor());
  if (summary["wave"]["growth"] > neutral_wave_growth) {
    results.monitor().warn(
        fmt::format("a run would not settle on this wave: it is unstable in two dimensions, at the rate {}",
                    Scales(c.film).rate_text(summary["wave"]["growth"])));
  }

  Case plane = c;
  plane.domain = {.length = wave.plant.grid.length(), .width = c.domain.width};
  plane.grid = {wave.plant.grid.nx(), 1, wave.plant.ny};
  plane.actuators = {.layout = {{1, 1}}};
  plane.more_actuators.clear();
  plane.output.fields = {.f = false,
                         .velocity = true,
                         .wall_shear = true,
                         .temperature = c.film.heat.has_value(),
                         .concentration = c.film.solute.has_value()};
  add_wave_transfer(summary, film.flow, wave, plane, results.monitor());
  summary["wave"].update({{"newton_seconds", newton_seconds}, {"seconds", watch.seconds()}});
  WaveResult result{.fields = fields_dataset(plane)};
  append_record(result.fields, film);
  if (branch_asked(settings)) result.branch = add_branch(summary, wave, settings, c.film.wall_speed, results);
  if (results.stored()) FieldsFile::create(results.file("fields.nc"), plane).append(film);
  if (summary.contains("transfer")) results.write("inside.csv", slice_table(film, wave.plant.grid));
  result.summary = results.finish(summary);
  return result;
}

}  // namespace stillfilm
