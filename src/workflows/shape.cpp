#include "workflows/shape.hpp"

#include <fmt/format.h>

#include "case/build.hpp"
#include "io/target_file.hpp"

namespace stillfilm {
namespace {

std::string explain_shape(const ShapeFigures& held, const ShapeFigures& ideal, const Case& c) {
  return fmt::format(
      "The jets can hold a surface whose error is {:.3g} of the target's rms. It has {:.3g}% more area than "
      "the flat film, where the target has {:.3g}%.{}",
      held.error, 100 * held.area_gain, 100 * ideal.area_gain,
      held.pumping == 0 ? ""
                        : fmt::format(" The jets pump {}, which is {:.3g} times the film's own flow.",
                                      Scales(c.film).amplitude_text(held.pumping, measure_of({}, c.grid)),
                                      held.pumping_share));
}

void warn_of_other_surface(const ShapeFigures& held, const Case& c, const Monitor& monitor) {
  if (held.error > hopeless_error) {
    monitor.warn(
        fmt::format("these jets cannot make the target: the nearest surface misses {:.0f}% of its rms. Each "
                    "of its waves needs more than two jets a wavelength, along x and along z",
                    100 * held.error));
  }
  if (actuator_set_of(c).faulty() || !c.sensors.dead.empty())
    monitor.warn(
        "the predicted surface is that of a sound rig; a run shows how far its faults move the film");
}

}  // namespace

void add_shape_figures(Json& summary, const char* section, const ShapeFigures& figures, const Case& c) {
  summary[section].update({{"area_gain", figures.area_gain},
                           {"pumping", figures.pumping},
                           {"pumping_share", figures.pumping_share}});
  summary["si"][fmt::format("pumping_m{}_per_s", c.grid.nz == 1 ? 2 : 3)] =
      figures.pumping * Scales(c.film).unit(measure_of({}, c.grid));
}

std::optional<Dataset> add_shape(Json& summary, const Case& c, const Rig& rig, const DesignedLaw& law,
                                 Results& results) {
  if (!law.chain.setpoint) return std::nullopt;
  const Setpoint& setpoint = *law.chain.setpoint;
  const FourierGrid& grid = rig.plant.grid;
  const ShapeFigures held =
      measure_shape(grid, setpoint.surface, setpoint.target, setpoint.amplitudes, rig.actuators);
  const ShapeFigures ideal = measure_shape(grid, setpoint.target, setpoint.target, {});
  warn_of_other_surface(held, c, results.monitor());
  summary["target"] = {
      {"explanation", explain_shape(held, ideal, c) +
                          (law.keeps_setpoint && !c.control.gain_file.empty()
                               ? " That is on the rig for which the saved controller was designed."
                               : "")},
      {"error", held.error},
      {"rms", std::sqrt(grid.mean_product(setpoint.target, setpoint.target))},
      {"target_area_gain", ideal.area_gain},
      {"largest_amplitude",
       std::abs(std::ranges::max(setpoint.amplitudes, {}, [](double a) { return std::abs(a); }))}};
  add_shape_figures(summary, "target", held, c);
  Dataset data = target_dataset(setpoint, grid, rig.jets, Scales(c.film));
  if (results.stored()) NetcdfFile::create(results.file("target.nc"), target_format, data).commit();
  return data;
}

}  // namespace stillfilm
