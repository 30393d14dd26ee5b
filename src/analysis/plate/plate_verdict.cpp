#include "analysis/plate/plate_verdict.hpp"

#include <fmt/format.h>

namespace stillfilm {
namespace {

constexpr double plate_round_off = 1e-11;

}  // namespace

double settled_from(double start, double end) { return ((end > 0 ? std::max(0.0, start) : start) + end) / 2; }

double outlet_rms(std::span<const Sample> series) {
  const Sample& last = series.back();
  const double from = settled_from(series.front().t, last.t);
  const auto after = std::ranges::upper_bound(series, from, {}, &Sample::t);
  if (after == series.end()) return last.outlet_rms;
  const Sample& before = *std::prev(after);
  const double earlier =
      std::lerp(before.outlet_integral, after->outlet_integral, (from - before.t) / (after->t - before.t));
  return std::sqrt(std::max(0.0, last.outlet_integral - earlier) / (last.t - from));
}

// By overlapping batch means: the scatter of the mean square over each fifth of the time.
double outlet_rms_error(std::span<const Sample> series) {
  constexpr long batches = 5, least_batch = 3;
  const double from = settled_from(series.front().t, series.back().t);
  const std::span window(std::ranges::lower_bound(series, from, {}, &Sample::t), series.end());
  const long count = std::ssize(window) - 1, batch = count / batches;
  if (batch < least_batch) return NAN;
  const auto mean = [&](long first, long last) {
    return (window[last].outlet_integral - window[first].outlet_integral) /
           (window[last].t - window[first].t);
  };
  const double whole = mean(0, count);
  if (!(whole > 0)) return 0;
  double scatter = 0;
  for (long first = 0; first + batch <= count; ++first)
    scatter += std::pow(mean(first, first + batch) - whole, 2);
  return std::sqrt(scatter / (count - batch + 1) * batch / (count - batch) / whole) / 2;
}

RunVerdict judge_plate(std::span<const Sample> series, const PlateContext& context, const Monitor& monitor) {
  const double since = context.controlled ? std::max(0.0, series.front().t) : series.front().t;
  const double from = settled_from(series.front().t, series.back().t);
  const bool settled = from >= since + context.passage;
  const Scales& si = context.scales;
  const std::string caveat = fmt::format(
      "the outlet's rms is taken from t = {} on, but waves need until about t = {} to cross the plate; raise "
      "simulation.end to {}",
      si.time_text(from, 6), si.time_text(std::round(since + context.passage), 6),
      si.time_text(
          std::round(std::max(2 * (since + context.passage) - std::max(0.0, series.front().t), 10.0) + 1),
          6));
  if (!settled) monitor.warn(caveat);

  const double outlet = outlet_rms(series);
  std::string figures = fmt::format("the rms of h − 1 is {} at the inlet and {} at the outlet.",
                                    si.length_text(context.inlet_rms), si.length_text(outlet));
  if (const double error = outlet_rms_error(series); context.noisy && settled && error > 0)
    figures += fmt::format(" The run's length leaves that uncertain by about {:.2g}%.",
                           std::min(99.0, 100 * error / outlet));
  double calm =
      std::max({1.25 * context.inlet_rms, 1e-3 * std::ranges::max(series, {}, &Sample::outlet_rms).outlet_rms,
                plate_round_off});
  if (context.controlled && context.prediction) {
    const PlatePrediction& prediction = *context.prediction;
    if (!prediction.stable)
      return {Verdict::not_stabilised, "The law makes the plate oscillate by itself: " + figures};
    figures += fmt::format(" The prediction is {} with the law, and {} without.",
                           si.length_text(prediction.expected_with.back()),
                           si.length_text(prediction.expected_without.back()));
    calm = std::max(calm, 0.1 * prediction.expected_without.back());
  }
  if (context.disturbed) {
    figures += fmt::format(
        " A draught or a schedule, which no prediction counts, makes waves of up to {} on the plate.",
        si.length_text(*context.disturbed));
    calm = std::max(calm, 0.2 * *context.disturbed);
  }
  if (context.absolute)
    return {Verdict::not_stabilised, "The film is absolutely unstable, so its waves never leave: " + figures};
  if (!settled)
    return {Verdict::not_stabilised,
            "The run is too short to tell what reaches the outlet. So far " + figures};
  if (outlet > calm) return {Verdict::not_stabilised, "Waves grow along the plate: " + figures};
  if (context.inlet_rms == 0 && !context.disturbed)
    figures += " The inlet is quiet, which no real one is; set inlet.noise.";
  return {Verdict::stabilised, "The plate stays calm: " + figures};
}

}  // namespace stillfilm
