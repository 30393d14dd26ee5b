#include "workflows/stability/stability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/plate_rules.hpp"
#include "case/validate.hpp"
#include "core/geometry.hpp"
#include "core/threads.hpp"
#include "domain/domain_kind.hpp"
#include "io/csv_writer.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

constexpr int largest_mode_number = 1'000'000;

void validate_asked_modes(const Case& c, const std::vector<Mode>& modes) {
  for (const Mode mode : modes) {
    require_box(
        c, fmt::format("--mode {},{}: conflicts with domain.ends = \"open\". A plate has no modes along x, "
                       "for its waves are set by their frequency; use --frequency",
                       mode.n, mode.m));
    if (c.grid.nz == 1 && mode.m != 0) {
      throw InputError(
          fmt::format("--mode {},{}: grid.nz = 1 is a two-dimensional film, so M must be 0", mode.n, mode.m));
    }
    if (std::min(mode.n, mode.m) < -largest_mode_number || std::max(mode.n, mode.m) > largest_mode_number) {
      throw InputError(fmt::format("--mode {},{}: N and M must be at most {} in size", mode.n, mode.m,
                                   largest_mode_number));
    }
  }
}

void warn_of_modes_beyond_grid(const Case& c, const std::vector<Mode>& unstable, const Monitor& monitor) {
  Mode extent;
  for (const Mode mode : unstable) extent = {std::max(extent.n, mode.n), std::max(extent.m, mode.m)};
  if (grid_of(c).holds(extent)) return;
  monitor.warn(fmt::format(
      "grid.nx = {} and grid.nz = {} cannot hold every unstable mode of the {} model, which reach n = {} and "
      "m = {}; they are counted here, but the other commands need at least {} x {} points",
      c.grid.nx, c.grid.nz, name(c.simulation.model), extent.n, extent.m, 2 * extent.n + 1,
      grid_of(c).waves_across(extent.m)));
}

void add_survey(Json& summary, const ModelSurvey& survey, const Case& c) {
  const Scales si(c.film);
  Json modes = Json::array(), in_si = Json::array();
  for (const ModeGrowth& entry : survey.listed) {
    modes.push_back({{"mode", entry.mode}, {"growth", entry.growth()}, {"frequency", entry.frequency()}});
    // Infinite for n = 0, which JSON shows as null.
    const double wavelength = c.domain.length * si.metres / entry.mode.n;
    in_si.push_back({{"mode", entry.mode},
                     {"growth_per_s", entry.growth() / si.seconds},
                     {"frequency_hz", si.hertz(entry.frequency())},
                     {"wavelength_m", std::abs(wavelength)},
                     {"speed_m_per_s", si.hertz(entry.frequency()) * wavelength}});
  }
  summary["stability"][name(survey.model)] = {
      {"explanation", survey.explanation},          {"unstable_count", survey.unstable_count},
      {"growing_count", survey.unstable_count - 1}, {"actuator_rows", survey.actuator_rows},
      {"growth", survey.fastest.growth()},          {"modes", modes}};
  add_missed_waves(summary["stability"][name(survey.model)], survey.beyond);
  summary["si"]["modes"][name(survey.model)] = in_si;
}

// Each model's growth over one box, whose zero contours are the neutral curves.
std::string dispersion_table(const std::vector<ModelSurvey>& surveys, const FourierGrid& grid,
                             const Monitor& monitor) {
  WavenumberBox box;
  for (const ModelSurvey& survey : surveys) {
    const Mode corner = survey.modes.back().mode;
    box = {std::max({box.k, survey.box.k, grid.k(corner.n)}),
           std::max({box.l, survey.box.l, grid.l(corner.m)})};
  }
  constexpr int columns = 61;
  const int rows = grid.nz() == 1 ? 1 : 41;
  // Just off k = 0, where the growth is zero and has no sign to contour.
  const auto k = [&](int i) { return box.k * std::max<double>(i, 0.01) / (columns - 1); };
  std::string table = "model,k,l,growth\n";
  std::vector<double> growth(columns);
  for (const ModelSurvey& survey : surveys) {
    for (int j = 0; j < rows; ++j) {
      monitor.throw_if_stopped();
      const double l = j == 0 ? 0 : box.l * j / (rows - 1);
      parallel_for(columns,
                   [&](int i) { growth[i] = survey.dispersion.leading(k(i), l, 1e-4).value.real(); });
      for (int i = 0; i < columns; ++i) table += csv_line({name(survey.model), k(i), l, growth[i]});
    }
  }
  return table;
}

std::string modes_table(const std::vector<ModelSurvey>& surveys, const FourierGrid& grid) {
  std::string table = "model,n,m,k,l,growth,frequency\n";
  for (const ModelSurvey& survey : surveys) {
    for (const ModeGrowth& entry : survey.modes) {
      const auto [n, m] = entry.mode;
      table += csv_line({name(survey.model), n, m, grid.k(n), grid.l(m), entry.growth(), entry.frequency()});
    }
  }
  return table;
}

}  // namespace

bool asks_for_spatial(const Case& c, const std::vector<Mode>& modes, const std::vector<double>& frequencies) {
  if (!modes.empty() && !frequencies.empty())
    throw InputError(
        "--mode is for a periodic domain and --frequency for an open plate; give only one of them");
  return modes.empty() && (kind_of(c.domain).traits().spatial_caveat.empty() || !frequencies.empty());
}

StabilityResult stability_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                   const std::vector<Mode>& modes) {
  validate(c);
  validate_asked_modes(c, modes);
  Results results("stability", c, to, monitor, {});
  StabilityResult result;
  // Navier–Stokes is first in the table and goes last, to refuse too large a domain at once.
  for (std::size_t i = model_names().size(); i-- > 0;) {
    if (!kind_of(Model(i)).carries(c.film)) continue;
    result.surveys.insert(result.surveys.begin(),
                          survey_model(plant_of(c).under(Model(i)), modes, results.monitor()));
  }
  warn_of_modes_beyond_grid(c, result.surveys[std::size_t(c.simulation.model)].unstable, results.monitor());
  for (const ModelSurvey& survey : result.surveys) add_survey(result.summary, survey, c);
  add_models_left_out(result.summary, c.film);
  if (results.stored()) {
    results.write("dispersion.csv", dispersion_table(result.surveys, grid_of(c), monitor));
    results.write("modes.csv", modes_table(result.surveys, grid_of(c)));
  }
  result.summary = results.finish(result.summary);
  return result;
}

}  // namespace stillfilm
