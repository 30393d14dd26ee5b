#include "report/response_page.hpp"

#include "case/layout.hpp"
#include "report/page_parts.hpp"
#include "report/si_axes.hpp"

namespace stillfilm::report {
namespace {

constexpr std::size_t most_shown_inputs = 6;

std::vector<std::string> distinct_texts(std::vector<std::string> texts) {
  texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
  return texts;
}

/// To the sensors that feel the input most.
std::vector<Figure> bode_figures(const StoredTable& table, const std::string& input,
                                 const StoredResult& result) {
  std::vector<Curve> gains, phases;
  std::vector<std::pair<double, std::string>> strengths;
  for (const std::string& sensor : distinct_texts(table.texts("sensor")))
    strengths.emplace_back(std::ranges::max(table.where("sensor", sensor).numbers("gain")), sensor);
  const double strongest = std::ranges::max(strengths).first;
  std::erase_if(strengths, [&](const auto& one) { return one.first < std::min(1e-3, 1e-2 * strongest); });
  const std::size_t stride = (strengths.size() + colour_count - 1) / colour_count;
  for (std::size_t i = 0; i < strengths.size(); i += stride) {
    const StoredTable path = table.where("sensor", strengths[i].second);
    const std::string label = "sensor " + strengths[i].second,
                      style = line_style(static_cast<int>(gains.size()));
    gains.push_back({label, path.numbers("frequency"), path.numbers("gain"), style});
    phases.push_back({label, path.numbers("frequency"), path.numbers("phase"), style});
    for (double& phase : phases.back().y) phase *= 180 / pi;
  }
  const std::string source =
      input == "inlet" ? "the height at the inlet" : "the command to actuator " + input.substr(1);
  Figure gain("gain-" + input, "The gain from " + source + ". Sensors that hardly feel it are left out."),
      phase("phase-" + input, "The phase from " + source + ".");
  const Numbers& frequencies = gains[0].x;
  const double hertz = hertz_axis(result.settings).factor;
  for (Figure* figure : {&gain, &phase}) {
    label_axes(*figure, "angular frequency", figure == &gain ? "gain" : "phase (degrees)");
    figure->add("set logscale x; set xrange [{:e}:{:e}]", frequencies.front(), frequencies.back());
    if (hertz > 0) figure->add("set logscale x2");
    add_si_axis(*figure, 'x', hertz_axis(result.settings));
    figure->add("set arrow from {0:e}, graph 0 to {0:e}, graph 1 nohead dashtype 2 linecolor rgb faint",
                result.summary["response"]["band"].number().value_or(frequencies.back()));
    figure->explain("end of the band", "lines dashtype 2 linewidth 1 linecolor rgb faint");
  }
  use_decades(gain, gains, 8);
  fit_curves(phase, phases);
  plot_curves(gain, gains);
  plot_curves(phase, phases);
  return {gain, phase};
}

}  // namespace

Page response_page(const StoredResult& result) {
  const Summary response = result.summary["response"];
  Page page = opened_page(result, counted(actuator_positions(result.settings).size(), "actuator"));
  page.verdict = "A plant of " + counted(response["order"].number().value_or(0), "state");
  page.tone = response["error"].number().value_or(1) <= 0.01 ? Tone::good : Tone::partial;
  add_explanation(page, response);
  add_fact(page, "Its largest relative error", response["error"]);
  add_fact(page, "Over frequencies up to", response["band"], PageUnit::frequency, result.settings);

  const StoredTable table(result.directory / "response.csv");
  std::vector<std::string> inputs = distinct_texts(table.texts("input"));
  if (inputs.size() > most_shown_inputs) {
    page.explanations.emplace_back("Only some inputs are drawn; response.csv has them all.");
    inputs = {inputs.front(), inputs[inputs.size() / 2], inputs.back()};
  }
  for (const std::string& input : inputs) {
    page.sections.push_back({input == "inlet" ? "From the inlet" : "From actuator " + input.substr(1),
                             bode_figures(table.where("input", input), input, result)});
  }
  return closed_page(std::move(page), result);
}

}  // namespace stillfilm::report
