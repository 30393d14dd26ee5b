#include "analysis/shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "spectral/transform.hpp"

namespace stillfilm {

ShapeFigures measure_shape(const FourierGrid& grid, const Spectrum& h, const Spectrum& target,
                           std::span<const double> amplitudes, const ActuatorSet& actuators) {
  Transform transform(grid);
  const Field h_x = transform.to_field(grid.x_derivative(h)), h_z = transform.to_field(grid.z_derivative(h));
  ShapeFigures figures{
      .error = std::sqrt(grid.mean_square_difference(h, target) / grid.mean_product(target, target))};
  for (std::size_t i = 0; i < h_x.size(); ++i) {
    const double slope = h_x[i] * h_x[i] + h_z[i] * h_z[i];
    figures.area_gain += slope / (1 + std::sqrt(1 + slope)) / h_x.size();
  }
  for (long i = 0; const double a : amplitudes) {
    if (const ActuatorGroup& group = actuators.of(i++); !group.dry())
      figures.pumping += std::max(a, 0.0) * group.volume(grid);
  }
  figures.pumping_share = figures.pumping / (2 * grid.width() / 3);
  return figures;
}

RunVerdict judge_steering(std::span<const Sample> series, const FourierGrid& grid, const Setpoint& setpoint,
                          VerdictContext context) {
  const double size = std::sqrt(grid.mean_product(setpoint.target, setpoint.target));
  const double best = std::sqrt(grid.mean_square_difference(setpoint.surface, setpoint.target)) / size;
  std::vector<Sample> departures;
  for (const Sample& sample : series) {
    if (sample.departure) departures.push_back({sample.t, *sample.departure});
  }
  // The steps and the steady film agree only so far, and below that the departure says nothing.
  context.resolution = 1e-6 * size;
  const RunVerdict trend = judge_run(departures, context);
  const Sample& last = departures.back();
  const std::string figures =
      fmt::format("at t = {} its error is {:.3g} of the target's rms, where the jets can reach {:.3g}.",
                  context.scales.time_text(last.t, 6), series.back().rms / size, best);
  const auto judged = [&](Verdict verdict, const char* lead) {
    return RunVerdict{verdict, lead + figures, trend.fit};
  };

  if (best > hopeless_error) return judged(Verdict::not_stabilised, "These jets cannot make the target: ");
  if (last.t < Setpoint::ramp)
    return judged(Verdict::not_stabilised, "The run ends before the target is fully eased in: ");
  const double change = trend.fit ? trend.fit->growth * (trend.fit->to - trend.fit->from) : 0;
  const bool at_noise = last.rms < 3 * context.sensor_noise && trend.verdict == Verdict::stabilised;
  if (change > 0.1 && last.rms > 1e-3 * size && !at_noise)
    return judged(Verdict::not_stabilised, "Waves are growing on the target: ");
  if (context.predicted_growth.value_or(0) > 0)
    return judged(Verdict::not_stabilised, "The linearised loop is unstable, so the film may not stay: ");
  if (last.rms < 0.05 * size || at_noise)
    return judged(Verdict::stabilised,
                  best < 0.2
                      ? "The film holds the target: "
                      : "The film is steady, but these jets make only a rough likeness of the target: ");
  if (change < -0.05) return judged(Verdict::decaying, "The film is still nearing the target: ");
  return judged(Verdict::not_stabilised, "The film stays away from the target: ");
}

}  // namespace stillfilm
