#include "report/plate_pages.hpp"

#include "case/layout.hpp"
#include "physics/model.hpp"
#include "report/control_figures.hpp"
#include "report/dent_section.hpp"
#include "report/film_figures.hpp"
#include "report/flow_figures.hpp"
#include "report/layout_figure.hpp"
#include "report/page_parts.hpp"
#include "report/passing_wave_figures.hpp"
#include "report/plate_figures.hpp"
#include "report/player.hpp"
#include "report/text.hpp"
#include "report/transfer_section.hpp"

namespace stillfilm::report {
namespace {

/// Earlier results have linear theory alone.
Summary expected(const Summary& closed_loop, const std::string& key) {
  return closed_loop["expected_open_loop_outlet_rms"] ? closed_loop["expected_" + key] : closed_loop[key];
}

void add_outlet_prediction(Page& page, const Summary& closed_loop, const Case& c) {
  add_fact(page, "Expected rms at the outlet", expected(closed_loop, "outlet_rms"), PageUnit::length, c);
  if (c.control.law == Law::none) return;
  add_fact(page, "Expected without the law", expected(closed_loop, "open_loop_outlet_rms"), PageUnit::length,
           c);
  add_fact(page, "With the law, were the waves small", closed_loop["outlet_rms"], PageUnit::length, c);
}

void add_outlet_waves(Page& page, const Summary& waves, const Case& c) {
  if (!waves["frequency"].number()) return;
  add_fact(page, "Frequency at the outlet", waves["frequency"], PageUnit::frequency, c);
  add_fact(page, "Speed of the waves", waves["speed"], PageUnit::speed, c);
  add_fact(page, "Crest", waves["crest"], PageUnit::length, c);
  add_fact(page, "Trough", waves["trough"], PageUnit::length, c);
}

void set_law_verdict(Page& page, const Summary& closed_loop, Law law) {
  std::optional<double> ratio = expected(closed_loop, "outlet_rms").number();
  if (ratio) *ratio /= expected(closed_loop, "open_loop_outlet_rms").number().value_or(NAN);
  if (!ratio) return set_verdict(page, "the law makes the plate oscillate");
  page.tone = law == Law::none ? Tone::plain
              : *ratio < 0.1   ? Tone::good
              : *ratio < 0.9   ? Tone::partial
                               : Tone::bad;
  page.verdict = law == Law::none ? "The plate without a law"
                 : *ratio < 0.9
                     ? fmt::format("The law makes the outlet {} times calmer", readable(1 / *ratio))
                     : "The law does not calm the outlet";
}

}  // namespace

Page plate_run_page(const StoredResult& result) {
  const Summary run = result.summary["run"];
  const StoredFrames frames(result);
  Page page = opened_control_page(result, frames.actuators().size());
  set_verdict(page, run["verdict"] ? run["verdict"].text() : "unfinished");
  if (run["doubtful"].text() == "true" && page.tone == Tone::good) page.tone = Tone::partial;
  add_explanation(page, run);
  add_fact(page, "Rms of " + waves_in_words(result) + " at the outlet", run["outlet_rms"], PageUnit::length,
           result.settings);
  if (result.settings.control.law != Law::none) {
    if (page.tone != Tone::good) add_explanation(page, result.summary["closed_loop"], "Prediction: ");
    add_outlet_prediction(page, result.summary["closed_loop"], result.settings);
  }
  add_outlet_waves(page, run["waves"], result.settings);
  add_fact(page, "Cost, in film units", run["cost"]);

  page.sections.push_back({"The film", {}, player_markup(result, frames)});
  page.sections.push_back({"Along the plate", plate_film_figures(result, frames)});
  add_transfer_section(page, result);
  page.sections.push_back(
      {"The waves", joined(plate_wave_figures(result, frames), passing_wave_figures(result))});
  add_dent_section(page, result);
  page.sections.push_back({"History", history_figures(result)});
  page.sections.push_back({"Inside the film", flow_figures(result, frames)});
  return closed_page(std::move(page), result);
}

Page plate_stability_page(const StoredResult& result) {
  Page page = opened_page(result, "");
  const Summary stability = result.summary["stability"];
  const std::string judged = name(result.settings.simulation.model);
  const bool grows = bool(stability[judged]["band"]);
  page.verdict = stability[judged]["absolute"].text() == "true" ? "The film is absolutely unstable"
                 : grows                                        ? "Waves grow along the plate"
                                                                : "No wave grows along the plate";
  page.tone = grows || stability[judged]["absolute"].text() == "true" ? Tone::bad : Tone::good;
  add_explanation(page, stability[judged], "On the " + judged + " model: ");
  std::vector<std::vector<Cell>> rows;
  for (const auto& [model, section] : stability.members()) {
    add_fact(page, "Amplification, " + model, section["amplification"]);
    for (const auto& [key, wave] : section["spatial"].members()) {
      rows.push_back({{model},
                      measured_cell(wave["frequency"], PageUnit::frequency, result.settings),
                      {wave["m"].text()},
                      measured_cell(wave["wavenumber"], PageUnit::per_length, result.settings),
                      measured_cell(wave["growth"], PageUnit::per_length, result.settings)});
    }
  }
  page.sections.push_back({"Growth along the plate", spatial_figures(result)});
  page.sections.push_back(
      {"Waves", {}, table_markup({"Model", "Frequency", "m", "Wavenumber", "Growth"}, rows)});
  return closed_page(std::move(page), result);
}

Page plate_law_page(const StoredResult& result) {
  const Case& c = result.settings;
  const std::vector<Point> actuators = actuator_positions(c);
  const Summary closed_loop = result.summary["closed_loop"];
  Page page = opened_control_page(result, actuators.size());
  set_law_verdict(page, closed_loop, c.control.law);
  add_explanation(page, result.summary["place"]);
  add_explanation(page, closed_loop);
  add_outlet_prediction(page, closed_loop, c);
  std::vector<Figure> figures = {along_plate_figure(result, {})};
  if (c.control.law != Law::none) figures.push_back(layout_figure(result, actuators));
  page.sections.push_back({"Along the plate", joined(figures, search_figures(result))});
  add_dent_section(page, result);
  return closed_page(std::move(page), result);
}

}  // namespace stillfilm::report
