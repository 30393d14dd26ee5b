#include "workflows/run/trend.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

constexpr double trend_slack = 1e-8;
constexpr std::size_t trend_columns = 5;

/// The power of two, up to 1, that cuts this time into 16 to 32 parts.
double trend_spacing(double elapsed) {
  return std::exp2(std::floor(std::log2(std::clamp((elapsed + trend_slack) / 16, 0x1p-10, 1.0))));
}

Sample sample_between(const Sample& before, const Sample& after, double time) {
  const double share = std::min(1.0, (time - before.t) / (after.t - before.t));
  const auto size = [&](double a, double b) {
    return a > 0 && b > 0 ? b * std::pow(a / b, 1 - share) : std::lerp(a, b, share);
  };
  Sample between{.t = time,
                 .rms = size(before.rms, after.rms),
                 .outlet_rms = size(before.outlet_rms, after.outlet_rms),
                 .outlet_integral = std::lerp(before.outlet_integral, after.outlet_integral, share)};
  if (after.departure && time >= 0)
    between.departure = size(before.departure.value_or(*after.departure), *after.departure);
  return between;
}

}  // namespace

double Trend::origin(bool controlled) const {
  return controlled ? std::max(0.0, samples_.front().t) : samples_.front().t;
}

double Trend::time_after(double time) const {
  const double from = origin(time >= 0), spacing = trend_spacing(time - from);
  const double next = from + spacing * (std::round((time - from) / spacing) + 1);
  return time < 0 && next > -trend_slack ? 0 : next;
}

void Trend::add(const Sample& now) {
  if (samples_.empty()) samples_.push_back(now);
  // A run that takes over the uncontrolled phase of another knows more of its last film.
  if (samples_.back().t == now.t) samples_.back() = now;
  while (time_after(samples_.back().t) <= now.t + trend_slack)
    samples_.push_back(sample_between(newest_, now, time_after(samples_.back().t)));
  newest_ = now;
}

std::vector<Sample> Trend::series() const {
  const double from = origin(newest_.t > 0), spacing = trend_spacing(newest_.t - from);
  std::vector<Sample> series;
  for (const Sample& sample : samples_) {
    const bool even = std::abs(std::remainder(sample.t - from, spacing)) < trend_slack;
    if ((even || sample.t < from) && sample.t < newest_.t - trend_slack) series.push_back(sample);
  }
  series.push_back(newest_);
  return series;
}

void Trend::save(NamedArrays& arrays) const {
  if (samples_.empty()) return;
  std::vector<double>& values = arrays["trend"] = {};
  const auto append = [&](const Sample& s) {
    values.insert(values.end(), {s.t, s.rms, s.outlet_rms, s.outlet_integral, s.departure.value_or(-1)});
  };
  std::ranges::for_each(samples_, append);
  append(newest_);
}

void Trend::restore(const NamedArrays& arrays, const std::vector<Sample>& outputs) {
  samples_.clear();
  if (!arrays.contains("trend")) {
    for (const Sample& sample : outputs) add(sample);
    return;
  }
  const std::vector<double>& values = stored_array(arrays, "trend");
  if (values.size() < 2 * trend_columns || values.size() % trend_columns != 0)
    refuse_state("trend", "is damaged");
  for (std::size_t i = 0; i < values.size(); i += trend_columns) {
    samples_.push_back({.t = values[i],
                        .rms = values[i + 1],
                        .outlet_rms = values[i + 2],
                        .outlet_integral = values[i + 3]});
    if (values[i + 4] >= 0) samples_.back().departure = values[i + 4];
  }
  newest_ = samples_.back();
  samples_.pop_back();
}

}  // namespace stillfilm
