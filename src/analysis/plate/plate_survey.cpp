#include "analysis/plate/plate_survey.hpp"

#include <fmt/format.h>

#include "core/parallel.hpp"
#include "physics/film_constants.hpp"
#include "physics/plate/plate.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

constexpr int most_modes = 256;

std::string plate_in_words(const PlateSurvey& survey, const FourierGrid& grid, const Film& film) {
  const Scales si(film);
  if (survey.absolute && film.wall_speed != 0) {
    return fmt::format(
        "The film is absolutely unstable: at wall.speed = {:.4g} some of its waves stand still, and are "
        "never "
        "carried away, so their growth along the plate does not describe it.",
        film.wall_speed);
  }
  if (survey.absolute) {
    return "The film is absolutely unstable: waves grow at a fixed place, whatever comes from the inlet, so "
           "their growth "
           "along the plate does not describe it.";
  }
  if (!survey.band) return "No frequency grows along the plate.";
  const SpatialWave& peak = survey.band->peak;
  std::string text = fmt::format(
      "Frequencies up to {} grow along the plate, and are carried away. The fastest is {}, at {:.3g} "
      "a thickness, "
      "so the plate amplifies it {:.3g} times.",
      si.frequency_text(survey.band->high), si.frequency_text(peak.frequency), peak.growth(),
      survey.amplification);
  if (grid.nz() > 1) {
    text += fmt::format(" Modes grow up to |m| = {}, which takes {} jet{} and sensor{} across.",
                        survey.widest_m, grid.waves_across(survey.widest_m), survey.widest_m == 0 ? "" : "s",
                        survey.widest_m == 0 ? "" : "s");
  }
  if (FilmConstants(film).carries_uphill())
    text += " The wall carries them uphill, so the inlet is at the lower end.";
  if (survey.amplification > 1e6) text += " Real waves level off long before that.";
  return text;
}

}  // namespace

PlateSurvey survey_plate(const Plant& plant, const std::vector<double>& frequencies, int last_m,
                         const Monitor& monitor) {
  const FourierGrid& grid = plant.grid;
  // Enough polynomials for seven digits.
  const SpatialWaves waves(plant.model, plant.film,
                           std::min(40, 8 + static_cast<int>(0.6 * std::sqrt(plant.film.reynolds))));
  const double possible = grid.nz() == 1 ? 0 : std::floor(waves.cutoff() / grid.l(1));
  if (possible > most_modes)
    monitor.warn(fmt::format("only the modes up to |m| = {} are surveyed", most_modes));

  std::vector<std::optional<GrowingBand>> bands(1 + static_cast<int>(std::min<double>(possible, most_modes)));
  std::vector<int> absolute(bands.size());
  parallel_for(static_cast<int>(bands.size()), monitor, [&](int m, const Monitor&) {
    bands[m] = waves.band(grid.l(m));
    absolute[m] = (m == 0 || waves.ridges() > 0) && waves.absolute(grid.l(m)) ? 1 : 0;
  });
  PlateSurvey survey{.model = plant.model, .absolute = std::ranges::max(absolute) > 0};
  for (int m = 0; const std::optional<GrowingBand>& band : bands) {
    if (band) {
      if (frequencies.empty()) survey.listed.push_back({m, band->peak});
      const GrowingBand all = survey.band.value_or(*band);
      const bool faster = band->peak.growth() >= all.peak.growth();
      survey.band = {std::min(all.low, band->low), std::max(all.high, band->high),
                     faster ? band->peak : all.peak};
      survey.widest_m = m;
    }
    ++m;
  }
  if (survey.band)
    survey.amplification = std::exp(std::min(700.0, survey.band->peak.growth() * grid.length()));
  survey.explanation = plate_in_words(survey, grid, plant.film);
  survey.actuator_rows = grid.waves_across(survey.widest_m);

  const int modes = grid.nz() == 1 ? 1 : std::max(survey.widest_m + 1, last_m) + 1;
  std::vector<std::vector<SpatialWave>> curves(modes);
  std::vector<std::optional<SpatialWave>> asked(modes * frequencies.size());
  parallel_for(modes, monitor, [&](int m, const Monitor&) {
    if (m <= survey.widest_m + 1)
      curves[m] = waves.curve(grid.l(m), survey.band ? 1.25 * survey.band->high : 1, 50);
    for (std::size_t i = 0; i < frequencies.size(); ++i)
      asked[i * modes + m] = waves.at(frequencies[i], grid.l(m));
  });
  for (int m = 0; m < modes; ++m) {
    for (const SpatialWave& wave : curves[m]) survey.curves.push_back({m, wave});
  }
  for (std::size_t i = 3; frequencies.empty() && i < curves[0].size(); i += 4) {
    if (survey.band && curves[0][i].frequency <= 1.001 * survey.band->high)
      survey.listed.push_back({0, curves[0][i]});
  }
  for (int i = 0; const std::optional<SpatialWave>& wave : asked) {
    if (wave) survey.listed.push_back({i % modes, *wave});
    if (!wave && !survey.absolute) {
      monitor.warn(fmt::format(
          "the {} model's wave of frequency {:g} and m = {} could not be followed from the long waves",
          name(plant.model), frequencies[i / modes], i % modes));
    }
    ++i;
  }
  return survey;
}

}  // namespace stillfilm
