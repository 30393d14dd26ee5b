#include "report/shape_figures.hpp"

#include <algorithm>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "report/page_parts.hpp"
#include "report/panels.hpp"
#include "report/text.hpp"
#include "spectral/transform.hpp"

namespace stillfilm::report {
namespace {

Surface smoothly_drawn(const Surface& surface) {
  const FourierGrid& grid = surface.grid;
  return surface.resampled(std::max(grid.nx(), grid.nz() == 1 ? 512 : 160), std::max(grid.nz(), 160));
}

Figure panel_figure(Figure figure, std::vector<Panel> panels, const std::string& label, double centre,
                    double metres) {
  const std::vector<PanelRow> rows = {{"", std::move(panels)}};
  draw_heights(figure, rows, {label, centre, largest_departure(rows, centre)}, metres);
  return figure;
}

Surface case_target(const Case& c) {
  Surface target{grid_of(c).seen(), Transform(grid_of(c)).to_shown(target_of(c))};
  for (double& h : target.values) h += 1;
  return target;
}

}  // namespace

void add_shape_section(Page& page, const StoredResult& result, const StoredFrames* frames) {
  const std::optional<StoredTarget> stored = stored_target(result);
  const bool ran = frames != nullptr && !frames->times().empty() && result.summary["run"]["target_error"];
  if (!ran && !stored) return;
  const size_t last = ran ? frames->times().size() - 1 : 0;
  const Surface target = smoothly_drawn(stored ? stored->target : case_target(result.settings));
  const Surface held = smoothly_drawn(ran ? frames->height(last) : stored.value().nearest);
  Surface difference = held;
  std::ranges::transform(held.values, target.values, difference.values.begin(), std::minus{});

  const Summary figures = result.summary[ran ? "run" : "target"];
  add_explanation(page, result.summary["target"], ran ? "Prediction: " : "");
  add_fact(page, ran ? "Error, over the target's rms" : "Predicted error, over the target's rms",
           figures[ran ? "target_error" : "error"]);
  page.facts.emplace_back("Gain in surface area",
                          readable(100 * figures["area_gain"].number().value_or(0)) + "%");
  add_fact(page, "Pumping, over the film's own flow", figures["pumping_share"]);

  const std::string title = ran ? "result" : "nearest that the jets can hold";
  const Panel with_jets{title, held, actuator_positions(result.settings),
                        ran ? frames->amplitudes(last) : stored.value().amplitudes};
  page.sections.push_back(
      {"The target",
       {panel_figure({"target", "The target, and the surface under the law."},
                     {{"target", target}, with_jets}, "h", 1, result.metres()),
        panel_figure({"target-difference", "That surface less the target, on a scale of its own."},
                     {{"difference", difference}}, "δh", 0, result.metres())}});
}

}  // namespace stillfilm::report
