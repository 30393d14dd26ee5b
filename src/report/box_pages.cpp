#include "report/box_pages.hpp"

#include <cmath>

#include "case/layout.hpp"
#include "physics/model.hpp"
#include "report/control_figures.hpp"
#include "report/dent_section.hpp"
#include "report/film_figures.hpp"
#include "report/flow_figures.hpp"
#include "report/layout_figure.hpp"
#include "report/page_parts.hpp"
#include "report/player.hpp"
#include "report/shape_figures.hpp"
#include "report/snapshots.hpp"
#include "report/stability_figures.hpp"
#include "report/text.hpp"
#include "report/transfer_section.hpp"

namespace stillfilm::report {
namespace {

// A stable verdict that rests on the size of the domain is only partly good.
void qualify_by_domain(Page& page, const Summary& section) {
  if (page.tone != Tone::good || !(section["longer_waves"] || section["wider_waves"])) return;
  page.verdict += ", but only in so small a domain";
  page.tone = Tone::partial;
}

void add_prediction(Page& page, const StoredResult& result) {
  const Summary closed_loop = result.summary["closed_loop"];
  add_fact(page, "Predicted growth", closed_loop["growth"], PageUnit::rate, result.settings);
  add_fact(page, "Least damped mode", closed_loop["mode"]);
}

}  // namespace

Page box_run_page(const StoredResult& result) {
  const Summary run = result.summary["run"];
  const StoredFrames frames(result);
  Page page = opened_control_page(result, frames.actuators().size());
  set_verdict(page, run["verdict"] ? run["verdict"].text() : "unfinished");
  qualify_by_domain(page, result.summary["closed_loop"]);
  if (run["doubtful"].text() == "true" && page.tone == Tone::good) page.tone = Tone::partial;
  add_explanation(page, run);
  if (page.tone != Tone::good) add_explanation(page, result.summary["closed_loop"], "Prediction: ");
  add_fact(page, run["target_error"] ? "Final rms of h − target" : "Final rms of " + waves_in_words(result),
           run["final_rms"], PageUnit::length, result.settings);
  add_fact(page, "Measured growth", run["growth"], PageUnit::rate, result.settings);
  add_prediction(page, result);
  add_fact(page, "Cost, in film units", run["cost"]);

  add_shape_section(page, result, &frames);
  page.sections.push_back({"The film", {}, player_markup(result, frames)});
  add_transfer_section(page, result);
  page.sections.push_back({"History", history_figures(result)});
  add_dent_section(page, result);
  std::vector<Figure> spectra = eigenvalue_figures(result);
  if (!frames.times().empty()) {
    std::vector<PanelRow> rows;
    for (Panel& panel : snapshot_panels(result, frames, 128)) {
      if (rows.empty() || rows.back().panels.size() == 3) rows.emplace_back();
      rows.back().panels.push_back(std::move(panel));
    }
    page.sections.push_back({"Snapshots", {snapshot_figure("snapshots", std::move(rows), result.metres())}});
    spectra.push_back(fourier_figure(frames, result.settings.domain));
  }
  page.sections.push_back({"Inside the film", flow_figures(result, frames)});
  page.sections.push_back({"Spectrum", spectra});
  page.sections.push_back({"Gain", gain_figures(result)});
  return closed_page(std::move(page), result);
}

Page box_stability_page(const StoredResult& result) {
  Page page = opened_page(result, "");
  const Summary stability = result.summary["stability"];
  const std::string judged = name(result.settings.simulation.model);
  const double count = stability[judged]["unstable_count"].number().value_or(1);
  page.verdict = count > 1 ? "The flat film is unstable" : "The flat film is stable";
  page.tone = count > 1 ? Tone::bad : Tone::good;
  qualify_by_domain(page, stability[judged]);
  add_explanation(page, stability[judged], "On the " + judged + " model: ");
  std::vector<std::vector<Cell>> rows;
  for (const auto& [model, section] : stability.members()) {
    // The count includes the mean, which is neutral.
    if (const auto unstable = section["unstable_count"].number())
      page.facts.emplace_back("Growing modes, " + model, fmt::format("{}", *unstable - 1));
    for (const auto& [key, mode] : section["modes"].members()) {
      rows.push_back({{model},
                      {mode["mode"].text()},
                      measured_cell(mode["growth"], PageUnit::rate, result.settings),
                      measured_cell(mode["frequency"], PageUnit::frequency, result.settings)});
    }
  }
  page.sections.push_back({"Growth rates", stability_figures(result)});
  page.sections.push_back({"Modes", {}, table_markup({"Model", "Mode", "Growth", "Frequency"}, rows)});
  return closed_page(std::move(page), result);
}

Page box_design_page(const StoredResult& result) {
  const std::vector<Point> actuators = actuator_positions(result.settings);
  const Summary design = result.summary["design"];
  Page page = opened_page(result, law_in_words(result.settings));
  const bool whole = design["uncontrollable_modes"].members().empty();
  page.verdict = whole ? "Gain designed" : "Gain designed, but unstable modes are out of reach";
  page.tone = whole ? Tone::good : Tone::bad;
  page.explanations.push_back(
      whole
          ? "The layout reaches every unstable mode of the design model. “stillfilm check” predicts whether "
            "the law also holds the simulated film."
          : fmt::format("No law with this layout can damp {}.", design["uncontrollable_modes"].text()));
  add_explanation(page, design);
  page.facts.emplace_back("Actuators", std::to_string(actuators.size()));
  add_fact(page, "Riccati residual", design["riccati_residual"]);
  add_fact(page, "Seconds", design["seconds"]);
  add_shape_section(page, result);
  add_dent_section(page, result);
  page.sections.push_back({"Gain", joined(gain_figures(result), {layout_figure(result, actuators)})});
  return closed_page(std::move(page), result);
}

Page box_check_page(const StoredResult& result) {
  const std::vector<Point> actuators = actuator_positions(result.settings);
  const Summary closed_loop = result.summary["closed_loop"];
  Page page = opened_control_page(result, actuators.size());
  set_verdict(page, closed_loop["verdict"].text());
  qualify_by_domain(page, closed_loop);
  add_explanation(page, closed_loop);
  add_prediction(page, result);
  add_shape_section(page, result);
  add_dent_section(page, result);
  page.sections.push_back(
      {"The closed loop", joined(eigenvalue_figures(result), {layout_figure(result, actuators)})});
  return closed_page(std::move(page), result);
}

Page box_place_page(const StoredResult& result) {
  const std::vector<Point> actuators = actuator_positions(result.settings);
  const auto cell = [&](double at) { return Cell{measured(at, PageUnit::length, result.settings, 6)}; };
  std::vector<std::vector<Cell>> rows;
  rows.reserve(actuators.size());
  for (const Point point : actuators) rows.push_back({cell(point.x), cell(point.z)});
  const Summary closed_loop = result.summary["closed_loop"];
  Page page = opened_control_page(result, actuators.size());
  set_verdict(page, closed_loop["verdict"].text());
  page.verdict += " with " + counted(actuators.size(), "actuator");
  add_explanation(page, result.summary["place"]);
  add_explanation(page, closed_loop);
  add_prediction(page, result);
  page.sections.push_back(
      {"The best layout found", joined(joined({layout_figure(result, actuators)}, search_figures(result)),
                                       eigenvalue_figures(result))});
  page.sections.push_back({"Positions", {}, table_markup({"x", "z"}, rows)});
  return closed_page(std::move(page), result);
}

}  // namespace stillfilm::report
