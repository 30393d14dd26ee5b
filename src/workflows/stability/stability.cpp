#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "analysis/closed_loop/explanation.hpp"
#include "analysis/stability/dispersion.hpp"
#include "case/names.hpp"
#include "case/resources.hpp"
#include "case/validate.hpp"
#include "core/threads.hpp"
#include "io/csv_writer.hpp"
#include "spectral/fourier_grid.hpp"
#include "workflows/results.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t most_listed_modes = 10'000;
constexpr int largest_mode_number = 1'000'000;

struct ModelSurvey {
  Model model;
  Dispersion dispersion;
  WavenumberBox box;
  std::vector<ModeGrowth> modes;
};

ModelSurvey survey_model(Model model, const Case& c, const Monitor& monitor) {
  ModelSurvey survey{model, Dispersion(model, c.film)};
  survey.box = survey.dispersion.unstable_box();
  survey.modes = survey_modes(survey.dispersion, survey.box, c, monitor);
  return survey;
}

void validate_asked_modes(const Case& c, const std::vector<Mode>& modes) {
  for (const Mode mode : modes) {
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

// Not −0, which JSON would show.
double frequency_of(const ModeGrowth& entry) { return 0.0 - entry.eigenvalue.value.imag(); }
double growth_of(const ModeGrowth& entry) { return 0.0 + entry.eigenvalue.value.real(); }

Json mode_list(const std::vector<ModeGrowth>& modes, const Monitor& monitor) {
  Json list = Json::array();
  for (const ModeGrowth& entry : modes) {
    list.push_back({{"mode", {entry.mode.n, entry.mode.m}},
                    {"growth", growth_of(entry)},
                    {"frequency", frequency_of(entry)}});
  }
  const auto worst =
      std::ranges::max_element(modes, {}, [](const ModeGrowth& e) { return e.eigenvalue.error; });
  if (worst != modes.end() && worst->eigenvalue.error > 1e-8) {
    monitor.warn(fmt::format("the Navier–Stokes eigenvalue of mode {} converged only to {:.1g}",
                             mode_text(worst->mode), worst->eigenvalue.error));
  }
  return list;
}

void warn_of_modes_beyond_grid(const Case& c, const std::vector<Mode>& unstable, const Monitor& monitor) {
  Mode extent;
  for (const Mode mode : unstable) extent = {std::max(extent.n, mode.n), std::max(extent.m, mode.m)};
  if (FourierGrid(c).holds(extent)) return;
  monitor.warn(fmt::format(
      "grid.nx = {} and grid.nz = {} cannot hold every unstable mode of the {} model, which reach n = {} and "
      "m = {}; they are counted here, but the other commands need at least {} x {} points",
      c.grid.nx, c.grid.nz, name(c.simulation.model), extent.n, extent.m, 2 * extent.n + 1,
      2 * extent.m + 1));
}

Json model_section(const ModelSurvey& survey, const Case& c, const std::vector<Mode>& asked,
                   const Monitor& monitor) {
  std::vector<ModeGrowth> listed;
  std::vector<Mode> unstable;
  int count = 1;
  const ModeGrowth* fastest = &survey.modes.at(1);  // The first is the mean.
  for (const ModeGrowth& entry : std::span(survey.modes).subspan(1)) {
    if (growth_of(entry) > growth_of(*fastest)) fastest = &entry;
    if (!entry.grows()) continue;
    count += (entry.mode.n == 0 ? 1 : 2) * (entry.mode.m == 0 ? 1 : 2);
    unstable.push_back(entry.mode);
    if (asked.empty()) listed.push_back(entry);
  }
  if (listed.size() > most_listed_modes) {
    monitor.warn(fmt::format("only the {} fastest unstable modes of the {} model are listed",
                             most_listed_modes, name(survey.model)));
    std::ranges::stable_sort(listed, std::greater{}, growth_of);
    listed.resize(most_listed_modes);
  }
  const FourierGrid grid(c);
  for (const Mode mode : asked)
    listed.push_back({mode, survey.dispersion.leading(grid.k(mode.n), grid.l(mode.m))});
  if (survey.model == c.simulation.model) warn_of_modes_beyond_grid(c, unstable, monitor);

  const int rows = unstable.empty() ? 0 : rows_needed(unstable);
  const std::string explanation =
      unstable.empty()
          ? "No wave grows; only the mean thickness is neutral."
          : fmt::format(
                "{} unstable modes, with the neutral mean. The fastest is {}, at rate {:.3g}. They need {}.",
                count, mode_text(fastest->mode), growth_of(*fastest),
                rows == 1 ? "one row of actuators" : fmt::format("{} evenly spaced rows of actuators", rows));
  return {{"explanation", explanation},
          {"unstable_count", count},
          {"actuator_rows", rows},
          {"growth", growth_of(*fastest)},
          {"modes", mode_list(listed, monitor)}};
}

std::string modes_table(const std::vector<ModelSurvey>& surveys, const FourierGrid& grid) {
  std::string table = "model,n,m,k,l,growth,frequency\n";
  for (const ModelSurvey& survey : surveys) {
    for (const ModeGrowth& entry : survey.modes) {
      const auto [n, m] = entry.mode;
      table +=
          csv_line({name(survey.model), n, m, grid.k(n), grid.l(m), growth_of(entry), frequency_of(entry)});
    }
  }
  return table;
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

}  // namespace

Json stability_command(const Case& c, const std::vector<Mode>& modes, const Destination& to,
                       const Monitor& monitor) {
  validate(c);
  validate_asked_modes(c, modes);
  require_resources(c, Work::stability, to.directory);
  Results results("stability", c, to);
  const Monitor recording = results.recording(monitor);

  Json summary;
  std::vector<ModelSurvey> surveys;
  for (const Model model : {Model::benney, Model::weighted_residual, Model::navier_stokes}) {
    surveys.push_back(survey_model(model, c, recording));
  }
  // The cheap models go first, to refuse too large a domain at once; the exact one leads the summary.
  std::ranges::reverse(surveys);
  for (const ModelSurvey& survey : surveys) {
    summary["stability"][name(survey.model)] = model_section(survey, c, modes, recording);
  }
  if (results.stored()) {
    const FourierGrid grid(c);
    const std::string dispersion = dispersion_table(surveys, grid, recording);
    results.write("dispersion.csv", dispersion);
    results.write("modes.csv", modes_table(surveys, grid));
  }
  return results.finish(summary, monitor);
}

}  // namespace stillfilm
