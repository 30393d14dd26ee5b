#include "analysis/run_verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/types.hpp"

namespace stillfilm {
namespace {

using Samples = std::span<const Sample>;

/// "Stabilised" needs the rms to be below this fraction of its peak.
constexpr double stabilised_fraction = 0.05;
/// "Falling" needs the rms to lose this fraction over the fit, which a steady wave's drift does not.
constexpr double least_fall = 0.01;

/// log rms ≈ level + slope (t − centre).
struct LogLine {
  double centre = 0;
  double level = 0;
  double slope = 0;

  double residual(const Sample& sample) const {
    return std::log(sample.rms) - level - slope * (sample.t - centre);
  }
};

/// Least squares with a Hann window, which keeps an oscillation of the rms from leaking into the slope
/// if the window holds three periods or more.
LogLine fit_log_line(Samples samples) {
  const auto weight = [&](std::size_t i) {
    return std::pow(std::sin(pi * (i + 1) / (samples.size() + 1)), 2);
  };
  LogLine line;
  double total = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) total += weight(i);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    line.centre += weight(i) * samples[i].t / total;
    line.level += weight(i) * std::log(samples[i].rms) / total;
  }
  double moment = 0, spread = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double offset = samples[i].t - line.centre;
    moment += weight(i) * offset * (std::log(samples[i].rms) - line.level);
    spread += weight(i) * offset * offset;
  }
  line.slope = moment / spread;
  return line;
}

/// A bend crosses its line twice, and an oscillation more often.
bool oscillates(Samples samples, const LogLine& line) {
  int crossings = 0;
  double side = 0;
  for (const Sample& sample : samples) {
    const double residual = line.residual(sample);
    if (std::abs(residual) < 0.01) continue;
    if (residual * side < 0) ++crossings;
    side = residual;
  }
  return crossings > 2;
}

Samples last_part(Samples samples, std::size_t parts) {
  return samples.last(std::min(samples.size(), std::max<std::size_t>(3, samples.size() / parts + 1)));
}

/// Fits the last quarter, or the last half if the rms oscillates.
std::optional<GrowthFit> fit_growth(Samples samples) {
  if (samples.size() < 2) return std::nullopt;
  Samples window = last_part(samples, 4);
  if (oscillates(window, fit_log_line(window))) window = last_part(samples, 2);
  return GrowthFit{fit_log_line(window).slope, window.front().t, window.back().t};
}

/// The last stretch of samples above `floor` that rises well clear of it. Round-off itself may cross the
/// floor.
Samples above_floor(Samples samples, double floor) {
  const auto low = [&](const Sample& sample) { return sample.rms <= floor; };
  const auto clear = std::find_if(samples.rbegin(), samples.rend(),
                                  [&](const Sample& sample) { return sample.rms > 100 * floor; });
  if (clear == samples.rend()) return std::ranges::any_of(samples, low) ? Samples() : samples;
  return {std::find_if(clear, samples.rend(), low).base(), std::find_if(clear.base(), samples.end(), low)};
}

/// The steady level at which sensor noise holds the rms, if the series ends on one.
std::optional<double> noise_floor(Samples samples, double noise) {
  if (noise <= 0 || samples.size() < 8) return std::nullopt;
  const Samples tail = last_part(samples, 4);
  const LogLine line = fit_log_line(tail);
  double scatter = 0;
  for (const Sample& sample : tail) scatter += std::pow(line.residual(sample), 2) / tail.size();
  // A slow decay is a smooth line, while on the floor any trend is lost in the scatter.
  const double change = std::abs(line.slope) * (tail.back().t - tail.front().t);
  const double level = std::exp(line.level);
  if (level > 3 * noise || change > 6 * std::sqrt(scatter)) return std::nullopt;
  return level;
}

std::string prediction_sentence(const VerdictContext& context) {
  if (!context.predicted_growth) return "";
  return fmt::format(" Linear theory predicts a growth rate of {}.",
                     context.scales.rate_text(*context.predicted_growth));
}

/// A slow beat falls for a while too, but a decay ends lower than it has been before.
bool reaches_new_low(Samples samples) {
  const std::size_t quarter = samples.size() / 4;
  const auto level = [&](Samples part) { return fit_log_line(part).level; };
  for (std::size_t first = 0; quarter >= 2 && first + 2 * quarter <= samples.size();
       first += std::max<std::size_t>(1, quarter / 4)) {
    if (level(samples.subspan(first, quarter)) < level(samples.last(quarter))) return false;
  }
  return samples.back().rms < samples.front().rms;
}

RunVerdict judge_trend(Samples samples, const GrowthFit& fit, const VerdictContext& context) {
  const Sample& last = samples.back();
  const Sample& peak = *std::max_element(samples.begin(), samples.end(),
                                         [](const Sample& a, const Sample& b) { return a.rms < b.rms; });
  const Scales& si = context.scales;
  const std::string figures = fmt::format(
      "the rms of h − {} went from {} at t = {} to {} at t = {}, where its growth rate is {}.{}",
      context.has_target ? "target"
      : context.dented   ? "the dents"
                         : "1",
      si.length_text(samples.front().rms), si.time_text(samples.front().t, 6), si.length_text(last.rms),
      si.time_text(last.t, 6), si.rate_text(fit.growth), prediction_sentence(context));
  const double change = fit.growth * (fit.to - fit.from);
  if (change > least_fall) return {Verdict::not_stabilised, "The waves are growing: " + figures, fit};
  if (change > -least_fall) return {Verdict::not_stabilised, "The waves persist: " + figures, fit};
  const bool small = last.rms < stabilised_fraction * peak.rms;
  if (!small && !reaches_new_low(samples)) {
    return {Verdict::not_stabilised,
            "The waves rise and fall, and are no smaller than they have been: " + figures, fit};
  }
  const bool steady = fit.growth * (last.t - peak.t) <= 0.8 * std::log(last.rms / peak.rms);
  if (context.predicted_growth.value_or(0) > 0) {
    // The flat film is unstable, so a decay that has slowed is settling on a wave.
    if (!steady) return {Verdict::not_stabilised, "The decay is levelling off on a wave: " + figures, fit};
    if (last.rms > 0.5 * peak.rms) return {Verdict::not_stabilised, "The waves persist: " + figures, fit};
    return {Verdict::decaying, "The waves are decaying, but an unstable mode can still grow: " + figures,
            fit};
  }
  if (small)
    return {Verdict::stabilised,
            (context.has_target ? "The film is nearing the target: "
             : context.dented   ? "The film is going flat, but for its dents: "
                                : "The film is going flat: ") +
                figures,
            fit};
  if (!steady && !context.predicted_growth)
    return {Verdict::decaying, "The waves are decaying ever more slowly, and may level off: " + figures, fit};
  return {Verdict::decaying, "The waves are decaying, but are not yet small: " + figures, fit};
}

}  // namespace

RunVerdict judge_run(std::span<const Sample> series, const VerdictContext& context) {
  const auto switch_on = std::find_if(series.begin(), series.end(), [](const Sample& s) { return s.t >= 0; });
  const Samples judged = series.end() - switch_on >= 2 ? Samples(switch_on, series.end()) : series;
  const Samples resolved = above_floor(judged, context.resolution);

  if (resolved.empty() || &resolved.back() != &judged.back()) {
    return {Verdict::stabilised,
            (context.dented ? "The film is flat but for its dents, as far as its steps can tell."
                            : "The film is flat to round-off.") +
                prediction_sentence(context),
            fit_growth(resolved)};
  }
  if (const std::optional<double> floor = noise_floor(resolved, context.sensor_noise)) {
    const auto landing =
        std::find_if(resolved.begin(), resolved.end(), [&](const Sample& s) { return s.rms < 3 * *floor; });
    const bool unstable = context.predicted_growth.value_or(0) > 0;
    return {unstable ? Verdict::not_stabilised : Verdict::stabilised,
            fmt::format("The film is as flat as sensor noise allows{}: the rms of h − {} stays near {}.{}",
                        unstable ? ", but an unstable mode can still grow" : "",
                        context.dented ? "the dents" : "1", context.scales.length_text(*floor),
                        prediction_sentence(context)),
            fit_growth({resolved.begin(), landing})};
  }
  if (const std::optional<GrowthFit> fit = fit_growth(resolved)) return judge_trend(resolved, *fit, context);
  return {Verdict::not_stabilised, "The run is too short to show a trend."};
}

}  // namespace stillfilm
