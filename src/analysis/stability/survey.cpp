#include "analysis/stability/survey.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t most_listed_modes = 10'000;

void list_modes(ModelSurvey& survey, const FourierGrid& grid, const std::vector<Mode>& asked,
                const Monitor& monitor) {
  std::vector<ModeGrowth>& listed = survey.listed;
  if (asked.empty()) std::ranges::copy_if(survey.modes, std::back_inserter(listed), &ModeGrowth::grows);
  if (listed.size() > most_listed_modes) {
    monitor.warn(fmt::format("only the {} fastest unstable modes of the {} model are listed",
                             most_listed_modes, name(survey.model)));
    std::ranges::stable_sort(listed, std::greater{}, &ModeGrowth::growth);
    listed.resize(most_listed_modes);
  }
  for (const Mode mode : asked)
    listed.push_back({mode, survey.dispersion.leading(grid.k(mode.n), grid.l(mode.m))});
  const auto worst =
      std::ranges::max_element(listed, {}, [](const ModeGrowth& e) { return e.eigenvalue.error; });
  if (worst != listed.end() && worst->eigenvalue.error > 1e-8) {
    monitor.warn(fmt::format("the Navier–Stokes eigenvalue of mode {} converged only to {:.1g}",
                             mode_text(worst->mode), worst->eigenvalue.error));
  }
}

}  // namespace

ModelSurvey survey_model(const Plant& plant, const std::vector<Mode>& asked, const Monitor& monitor) {
  ModelSurvey survey{plant.model, Dispersion(plant.model, plant.film)};
  survey.box = survey.dispersion.unstable_box();
  survey.modes = survey_modes(survey.dispersion, survey.box, plant.grid, monitor);
  survey.fastest = std::ranges::max(std::span(survey.modes).subspan(1), {}, &ModeGrowth::growth);
  for (const ModeGrowth& entry : survey.modes) {
    if (!entry.grows()) continue;
    survey.unstable_count +=
        (entry.mode.n == 0 ? 1 : 2) * (entry.mode.m == 0 || plant.grid.mirrored() ? 1 : 2);
    survey.unstable.push_back(entry.mode);
  }
  list_modes(survey, plant.grid, asked, monitor);
  survey.beyond = waves_beyond_domain(plant);
  const std::string caveat = survey.beyond.explanation.empty() ? "" : " " + survey.beyond.explanation;
  survey.explanation = caveat.empty() ? "No wave grows; only the mean thickness is neutral."
                                      : "This domain is too small for the waves that grow." + caveat;
  if (survey.unstable.empty()) return survey;
  const int rows = survey.actuator_rows = rows_needed(survey.unstable, plant.grid);
  survey.explanation =
      fmt::format("{} modes grow, or {} with the neutral mean. The fastest is {}, at rate {}. They need {}.",
                  survey.unstable_count - 1, survey.unstable_count, mode_text(survey.fastest.mode),
                  Scales(plant.film).rate_text(survey.fastest.growth()),
                  rows == 1
                      ? "one lane of actuators, running downhill"
                      : fmt::format("{} evenly spaced rows of actuators that run downhill (lanes)", rows)) +
      caveat;
  return survey;
}

}  // namespace stillfilm
