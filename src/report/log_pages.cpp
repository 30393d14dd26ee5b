#include "report/log_pages.hpp"

#include "case/layout.hpp"
#include "report/page_parts.hpp"
#include "report/si_axes.hpp"

namespace stillfilm::report {
namespace {

std::vector<std::string> first_values(const StoredTable& table, const std::string& column) {
  std::vector<std::string> texts = table.texts(column);
  texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
  texts.resize(std::min<std::size_t>(texts.size(), colour_count));
  return texts;
}

Figure over_frequency(Figure figure, const std::string& label, const Case& c) {
  label_axes(figure, "angular frequency", label);
  figure.add("set xrange [0:*]");
  add_si_axis(figure, 'x', hertz_axis(c));
  return figure;
}

std::vector<Figure> spectra_and_phases(const StoredResult& result) {
  const StoredTable table(result.directory / "spectra.csv");
  std::vector<Curve> spectra, phases, errors;
  const auto has_numbers = [](const Numbers& values) {
    return std::ranges::any_of(values, [](double x) { return std::isfinite(x); });
  };
  for (int colour = 0; const std::string& sensor : first_values(table, "sensor")) {
    const StoredTable own = table.where("sensor", sensor);
    const auto curve = [&](const std::string& label, const char* column, const std::string& style) {
      return Curve{label, own.numbers("frequency"), own.numbers(column), style};
    };
    const std::string points = point_style(6, 0.6, colour), label = "sensor " + sensor;
    spectra.push_back(curve(label, "measured", points));
    if (has_numbers(own.numbers("fitted"))) spectra.push_back(curve("", "fitted", line_style(colour)));
    if (has_numbers(own.numbers("fitted_phase"))) {
      phases.insert(phases.end(),
                    {curve(label, "measured_phase", points), curve("", "fitted_phase", line_style(colour)),
                     curve("", "given_phase", line_style(colour, 1))});
      errors.push_back(curve(label, "measured_phase", points));
      std::ranges::transform(errors.back().y, own.numbers("fitted_phase"), errors.back().y.begin(),
                             std::minus{});
    }
    ++colour;
  }
  if (phases.empty()) return {};
  const Case& c = result.settings;
  Figure power =
      over_frequency({"spectra",
                      "The spectra of the readings, as circles, and of the fitted model, as lines. The model "
                      "starts from the readings of the sensor before, so only large waves part the two."},
                     "spectral density", c);
  use_decades(power, spectra, 9);
  plot_curves(power, spectra);
  Figure turn = over_frequency(
      {"phases",
       "How far the waves have turned since the sensor before: measured, as circles; fitted, as lines; "
       "and for the case as it was given, dashed."},
      "phase (rad)", c);
  fit_curves(turn, phases);
  plot_curves(turn, phases);
  Figure error =
      over_frequency({"phase-errors",
                      "The measured phase less the fitted one. It should scatter about 0, and widely only "
                      "where there are no waves."},
                     "phase error (rad)", c);
  fit_curves(error, errors);
  plot_curves(error, errors);
  return {power, turn, error};
}

std::string members_markup(const Summary& list, const std::vector<std::string>& keys, int digits) {
  std::vector<std::vector<Cell>> rows;
  for (const auto& [name, item] : list.members()) {
    rows.emplace_back();
    for (const std::string& key : keys) rows.back().push_back({item[key].text(key == "error" ? 2 : digits)});
  }
  return table_markup(keys, rows);
}

}  // namespace

Page calibration_page(const StoredResult& result) {
  const Summary fit = result.summary["calibrate"];
  Page page = opened_page(result, counted(sensor_positions(result.settings).size(), "sensor"));
  const std::string verdict = fit["verdict"].text();
  page.verdict = "The model " + verdict;
  page.tone = verdict == "fits" ? Tone::good : verdict == "fits roughly" ? Tone::partial : Tone::bad;
  add_explanation(page, fit);
  for (int number = 1; const auto& [name, offset] : fit["offsets"].members()) {
    if (number <= 8)
      add_fact(page, fmt::format("Offset of sensor {}", number++), offset, PageUnit::length, result.settings);
  }
  page.sections.push_back({"Values", {}, members_markup(fit["values"], {"key", "value", "error"}, 6)});
  page.sections.push_back({"The log beside the model", spectra_and_phases(result)});
  return closed_page(std::move(page), result);
}

Page identification_page(const StoredResult& result) {
  const Summary found = result.summary["identify"];
  Page page = opened_page(result, counted(actuator_positions(result.settings).size(), "actuator"));
  page.verdict = "A law from " + counted(found["rows"].number().value_or(0), "row") + " of logs";
  add_explanation(page, found);
  add_fact(page, "Share of the variance foreseen, one update ahead", found["fit"]);
  add_fact(page, "The same once a command has reached the sensors", found["fit_ahead"]);
  page.sections.push_back(
      {"Rows",
       {},
       members_markup(found["stages"], {"actuator", "lags", "fit", "fit_ahead", "dither", "idle", "borrowed"},
                      4)});

  const StoredTable table(result.directory / "filters.csv");
  Section filters{"The law"};
  for (const std::string& jet : first_values(table, "actuator")) {
    const StoredTable own = table.where("actuator", jet);
    std::vector<Curve> curves;
    for (const std::string& sensor : first_values(own, "sensor")) {
      const StoredTable path = own.where("sensor", sensor);
      curves.push_back({"sensor " + sensor, path.numbers("lag"), path.numbers("weight"),
                        line_style(static_cast<int>(curves.size()))});
    }
    Figure figure("filter-" + jet, "The weight of each past reading in the command to actuator " + jet +
                                       ". Past commands count too.");
    label_axes(figure, "updates ago", "weight");
    fit_curves(figure, curves);
    plot_curves(figure, curves);
    filters.figures.push_back(std::move(figure));
  }
  page.sections.push_back(std::move(filters));
  return closed_page(std::move(page), result);
}

}  // namespace stillfilm::report
