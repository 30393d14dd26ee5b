#include "workflows/calibrate/calibrate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "analysis/calibration/fit_verdict.hpp"
#include "case/build.hpp"
#include "case/plate_rules.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "core/stopwatch.hpp"
#include "io/csv_writer.hpp"
#include "workflows/calibrate/fitted_keys.hpp"
#include "workflows/rig_logs.hpp"

namespace stillfilm {
namespace {

/// In the units that `units` leads to.
Dataset spectra_dataset(const std::vector<SpectrumRow>& rows, const UnitChange& units) {
  Dataset data{.dimensions = {{"row", rows.size()}}};
  const auto add = [&](const char* name, const char* text, double SpectrumRow::*value, double factor) {
    std::vector<double>& values = data.add(name, {"row"}, text);
    for (const SpectrumRow& row : rows) values.push_back(row.*value * factor);
  };
  std::vector<double>& sensors = data.add("sensor", {"row"}, "first sensor of the row, counted from 1");
  for (const SpectrumRow& row : rows) sensors.push_back(row.sensor + 1);
  const double density = units.length * units.length * units.time;
  add("frequency", "angular frequency", &SpectrumRow::frequency, 1 / units.time);
  add("measured", "variance of the readings for each unit of frequency", &SpectrumRow::measured, density);
  add("fitted", "the same of the fitted model", &SpectrumRow::fitted, density);
  add("measured_phase", "turn of the waves since the row before", &SpectrumRow::measured_phase, 1);
  add("fitted_phase", "the same of the fitted model", &SpectrumRow::fitted_phase, 1);
  add("given_phase", "the same of the case as it was given", &SpectrumRow::given_phase, 1);
  return data;
}

void doubt_inlet(const InletLevel& inlet, const Monitor& monitor) {
  if (std::isnan(inlet.noise)) {
    monitor.warn(
        "the log cannot tell inlet.noise, which needs a sensor ahead of every working jet, and one more "
        "behind it; it stays as it was");
  } else if (inlet.tilt > 1.6 || inlet.tilt < 1 / 1.6) {
    monitor.warn(
        fmt::format("the inlet's noise is not flat, as the model's is: the upper half of the growing band is "
                    "{:.2g} times as strong as the lower. inlet.noise is their mean; the other values do not "
                    "depend on it",
                    inlet.tilt));
  }
}

Json crossings_of(const RigFit& fit) {
  Json list = Json::array();
  for (const auto& [crossing, used, agreement, prediction] : fit.crossings) {
    list.push_back({{"from", crossing.from.empty() ? Json() : Json(crossing.from[0] + 1)},
                    {"to", crossing.to[0] + 1},
                    {"used", used},
                    {"rms", std::sqrt(crossing.wave_variance()) * fit.guess.units.length},
                    {"explained", agreement.explained},
                    {"misfit", agreement.misfit}});
  }
  return list;
}

/// The values are bare numbers, and so a real liquid's times and heights are in film units.
std::string in_si(const Json& values, const Case& c) {
  const Film& film = c.film;
  const Scales si(film);
  std::vector<std::string> parts;
  for (const Json& one : values) {
    const std::string key = one["key"];
    const bool is_time = key.ends_with(".lag") || key.ends_with(".delay");
    const bool is_height =
        key == "inlet.noise" || (key == "sensors.noise" && c.sensors.kind == Sensor::height);
    if (!(is_time || is_height) || !one["value"].is_number()) continue;
    if (const double value = one["value"]; std::isfinite(value))
      parts.push_back(fmt::format("{} is {}", key, is_time ? si.time_text(value) : si.length_text(value)));
  }
  return film.fluid && !parts.empty() ? fmt::format(" With units, {}.", fmt::join(parts, "; ")) : "";
}

void add_zeros(Json& summary, std::vector<double> offsets, const LogSpectra& log, const UnitChange& units,
               const Scales& si, int slope) {
  const double reading = units.reading(slope);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const double drift = std::isnan(offsets[i]) ? NAN : log.sensors[i].line.slope * reading / units.time;
    summary["calibrate"]["offsets"].push_back(offsets[i] * reading);
    summary["calibrate"]["drifts"].push_back(drift);
    if (slope != 0) continue;
    summary["si"]["offsets_m"].push_back(offsets[i] * reading * si.metres);
    summary["si"]["drifts_m_per_s"].push_back(drift * si.metres / si.seconds);
  }
}

}  // namespace

CalibrationResult calibrate_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                     const std::filesystem::path& file, const CalibrationSettings& settings) {
  const Stopwatch watch;
  validate(c);
  require_plate(
      c,
      "calibrate needs domain.ends = \"open\": it follows the waves from one sensor to the next, on a plate "
      "that carries them away. `identify` takes the log of a periodic film");
  const FittedKeys keys(c, settings.fit);
  refuse_to_lose_log(to, file);
  Results results("calibrate", c, to, monitor, {});
  const auto [recording, account] = read_recording(c, file, results.monitor());
  const Rig rig = rig_of(c);
  if (recording.rows() < 200)
    throw InputError(fmt::format("{} has {} rows: calibrate needs at least 200, and thousands to be precise",
                                 file.string(), recording.rows()));
  if (recording.interval * rig.plant.plate.highest_frequency > 0.7 * pi) {
    const Scales si(c.film);
    results.monitor().warn(fmt::format(
        "the log's rows are {} apart, too far to tell all the growing waves apart, so the fit may be "
        "biased; log at least every {}",
        si.time_text(recording.interval), si.time_text(1.5 / rig.plant.plate.highest_frequency)));
  }
  const LogSpectra log(recording, top_of_fit(rig.plant));
  const RigFit fit = fit_rig(
      rig, log, keys.unknowns(), [&](const Vector& x) { return keys.guess(x); }, results.monitor());
  const FitVerdict verdict = judge_fit(fit, rig, log, keys.unknowns(), keys.names(), results.monitor());
  const bool believed = verdict.quality != FitQuality::none;
  const InletLevel inlet = believed ? inlet_level(fit, rig, log) : InletLevel{};
  if (believed && keys.has("inlet.noise")) doubt_inlet(inlet, results.monitor());

  auto [fitted, values] = keys.outcome(fit, log, inlet);
  if (!believed) fitted = c;
  // These belong to the recording, and the case is for a new design.
  fitted.control.gain_file.clear();
  fitted.control.dither = 0;
  results.replace_case(fitted);
  const UnitChange units = believed ? fit.guess.units : UnitChange{};
  constexpr std::array qualities = {"fits", "fits roughly", "does not fit"};
  Json summary;
  summary["calibrate"] = {
      {"verdict", qualities.at(std::size_t(verdict.quality))},
      {"explanation",
       fmt::format(
           "{} The log has {} rows over {}{}.{}{}",
           believed ? "Each error is one standard deviation, if the keys that were not fitted are right."
                    : "The values below mean nothing, so case.toml keeps those that were given.",
           account.rows, Scales(c.film).time_text(log.duration),
           account.has_commands ? "" : ", and no commands a1, a2, …, so the pumps are taken to be off",
           verdict.explanation, believed ? in_si(values, fitted) : "")},
      {"values", std::move(values)},
      {"confounded", verdict.confounded},
      {"undetermined", verdict.undetermined},
      {"crossings", crossings_of(fit)},
      {"missing", account.missing},
      {"time_source", account.time},
      {"sensor_sources", account.sensors}};
  add_zeros(summary, sensor_offsets(fit, rig, log), log, units, Scales(fitted.film), rig.sensors.slope);
  Dataset spectra = spectra_dataset(compared_spectra(fit, rig, log, inlet), units);
  results.write("spectra.csv", csv_table(spectra));
  summary["calibrate"]["seconds"] = watch.seconds();
  return {results.finish(summary), std::move(spectra), to_toml(fitted)};
}

}  // namespace stillfilm
