#include "workflows/stability/spatial_stability.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/limits.hpp"
#include "case/validate.hpp"
#include "domain/domain_kind.hpp"
#include "io/csv_writer.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

void add_plate_survey(Json& summary, const PlateSurvey& survey, const Scales& si) {
  Json spatial = Json::array(), in_si = Json::array();
  for (const auto& [m, wave] : survey.listed) {
    spatial.push_back(
        {{"frequency", wave.frequency}, {"m", m}, {"wavenumber", wave.k.real()}, {"growth", wave.growth()}});
    in_si.push_back({{"frequency_hz", si.hertz(wave.frequency)},
                     {"m", m},
                     {"wavelength_m", 2 * pi / wave.k.real() * si.metres},
                     {"growth_per_m", wave.growth() / si.metres}});
  }
  const std::optional<GrowingBand>& band = survey.band;
  summary["stability"][name(survey.model)] = {{"explanation", survey.explanation},
                                              {"absolute", survey.absolute},
                                              {"band", band ? Json{band->low, band->high} : Json()},
                                              {"peak_frequency", band ? Json(band->peak.frequency) : Json()},
                                              {"growth", band ? band->peak.growth() : 0.0},
                                              {"amplification", survey.absolute ? NAN : survey.amplification},
                                              {"actuator_rows", survey.actuator_rows},
                                              {"spatial", spatial}};
  summary["si"]["spatial"][name(survey.model)] = in_si;
}

std::string spatial_table(const std::vector<PlateSurvey>& surveys) {
  std::string table = "model,m,frequency,wavenumber,growth\n";
  for (const PlateSurvey& survey : surveys) {
    for (const auto& [m, wave] : survey.curves)
      table += csv_line({name(survey.model), m, wave.frequency, wave.k.real(), wave.growth()});
  }
  return table;
}

}  // namespace

SpatialStabilityResult spatial_stability_workflow(const Case& c, const Destination& to,
                                                  const Monitor& monitor,
                                                  const std::vector<double>& frequencies) {
  validate(c);
  for (const double frequency : frequencies) {
    if (frequency >= 0 && frequency <= limits::frequency) continue;
    throw InputError(fmt::format("--frequency {}: must be from 0 to {}", frequency, limits::frequency));
  }
  Results results("stability", c, to, monitor, {});
  if (const std::string_view caveat = kind_of(c.domain).traits().spatial_caveat; !caveat.empty())
    results.monitor().warn(std::string(caveat));
  int last_m = 0;
  for (const InletWave& wave : c.inlet.waves) last_m = std::max(last_m, std::abs(wave.m));

  SpatialStabilityResult result;
  for (std::size_t i = 0; i < model_names().size(); ++i) {
    if (!kind_of(Model(i)).carries(c.film)) continue;
    result.surveys.push_back(
        survey_plate(plant_of(c).under(Model(i)), frequencies, last_m, results.monitor()));
    add_plate_survey(result.summary, result.surveys.back(), Scales(c.film));
  }
  if (const auto& band = result.surveys[std::size_t(c.simulation.model)].band) {
    result.summary["si"]["peak_frequency_hz"] = Scales(c.film).hertz(band->peak.frequency);
    result.summary["si"]["highest_frequency_hz"] = Scales(c.film).hertz(band->high);
  }
  add_models_left_out(result.summary, c.film);
  results.write("spatial.csv", spatial_table(result.surveys));
  result.summary = results.finish(result.summary);
  return result;
}

}  // namespace stillfilm
