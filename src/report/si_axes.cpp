#include "report/si_axes.hpp"

#include "case/layout.hpp"
#include "physics/scales.hpp"

namespace stillfilm::report {

SiAxis length_axis(const Case& c, const std::string& name) {
  return {name + " (mm)", 1e3 * Scales(c.film).metres};
}

SiAxis wave_axis(const Case& c) { return {"rms (µm)", 1e6 * Scales(c.film).metres}; }

SiAxis flow_axis(const Case& c) {
  const std::vector<Measure> measures = measures_of(c);
  const Measure first = measures[0];
  // Amplitudes of unlike kinds have no common unit.
  const double unit =
      std::ranges::count(measures, first) == std::ssize(measures) ? Scales(c.film).unit(first) : 0;
  if (first == Measure::pressure) return {"pressure (Pa)", unit};
  if (first == Measure::temperature) return {"warming (K)", unit};
  return {first == Measure::flow ? "flow (ml/min)" : "flow (ml/min per m)", 6e7 * unit};
}

SiAxis rate_axis(const Case& c, const std::string& name) {
  return {name + " (1/s)", c.film.fluid ? 1 / Scales(c.film).seconds : 0};
}

SiAxis hertz_axis(const Case& c) { return {"frequency (Hz)", c.film.fluid ? Scales(c.film).hertz(1) : 0}; }

SiAxis per_length_axis(const Case& c, const std::string& name) {
  return {name + " (1/m)", c.film.fluid ? 1 / Scales(c.film).metres : 0};
}

void add_si_axis(Figure& figure, char axis, const SiAxis& si) {
  if (si.factor == 0) return;
  // A linked axis would repeat the tics of the first, which are not round in SI units.
  figure.once_ranged += fmt::format(
      "  set {0}range [GPVAL_{1}_MIN:GPVAL_{1}_MAX]; set {0}2range "
      "[GPVAL_{1}_MIN*{2:e}:GPVAL_{1}_MAX*{2:e}]\n",
      axis, axis == 'x' ? 'X' : 'Y', si.factor);
  if (axis == 'x') figure.has_upper_axis = true;
  figure.add("set {}2label '{}'", axis, si.label);
  figure.add("{}", axis == 'x' ? "set x2tics offset 0, -0.4" : "set y2tics offset -0.4, 0");
}

void add_si_decades(Figure& figure, std::pair<double, double> range, const SiAxis& si) {
  if (si.factor == 0) return;
  figure.add("set logscale y2; set y2range [{:e}:{:e}]; set y2label '{}'", range.first * si.factor,
             range.second * si.factor, si.label);
  figure.add("set y2tics offset -0.4, 0; set format y2 '10^{{%L}}'");
}

}  // namespace stillfilm::report
