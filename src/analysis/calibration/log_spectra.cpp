#include "analysis/calibration/log_spectra.hpp"

#include <algorithm>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {
namespace {

constexpr double faded_top = 1.1;

/// From 0 to 1, as x does.
double smooth_step(double x) { return std::pow(std::sin(pi / 2 * std::clamp(x, 0.0, 1.0)), 2); }

}  // namespace

LogSpectra::LogSpectra(const Recording& log, double top)
    : interval(log.interval),
      duration(log.interval * log.rows()),
      top_(std::min(top, pi / interval / faded_top)),
      spacing_(2 * pi / (quick_size(log.rows()) * interval)),
      edge_(std::min(30 / top_, duration / 8)),
      bins_(std::max(2L, static_cast<long>(faded_top * top_ / spacing_))),
      samples_(quick_size(bins_)),
      to_time_(FftwPlan::Direction::to_modes, samples_, 1, {1, 1}, {1, 1}),
      to_frequency_(FftwPlan::Direction::to_points, samples_, 1, {1, 1}, {1, 1}),
      fade_(Vector::NullaryExpr(bins_, [&](long i) {
        return smooth_step(frequency(i) / (0.05 * top_)) *
               smooth_step((bins_ - i) / (bins_ - top_ / spacing_));
      })) {
  const long rows = log.rows(), size = quick_size(rows), quiet = size / 8;
  const FftwPlan transform(FftwPlan::Direction::to_points, size, 1, {1, 1}, {1, 1});
  const Vector taper = Vector::NullaryExpr(
      rows, [&](long i) { return smooth_step((std::min(i, rows - 1 - i) + 0.5) * interval / edge_); });
  ComplexVector padded = ComplexVector::Zero(size), all(size);
  const auto spectrum_of = [&](const Vector& values) -> ComplexVector {
    padded.head(rows) = values.cwiseProduct(taper) / std::sqrt(size * taper.squaredNorm());
    transform(padded.data(), all.data());
    return all.head(bins_);
  };
  readings.resize(bins_, log.readings.cols());
  for (long i = 0; i < readings.cols(); ++i) {
    WholeSignal signal = made_whole(log.readings.col(i));
    readings.col(i) = spectrum_of(signal.values);
    const double there = 1 - static_cast<double>(std::ranges::count(signal.guessed, true)) / rows;
    sensors.push_back({{signal.line.level, signal.line.slope / interval},
                       signal.values.squaredNorm() / rows,
                       all.segment(size / 2 - quiet, quiet).squaredNorm() * size / (quiet * there),
                       std::move(signal.lost)});
  }
  commands.resize(bins_, log.commands.cols());
  for (long i = 0; i < commands.cols(); ++i)
    commands.col(i) = spectrum_of(made_whole(log.commands.col(i)).values);
  mean_commands = log.commands.colwise().mean().transpose();
  pool_noise(1.0 * quiet * rows / size);
  noise_in_bin = noise * noise / size;
}

// Steep waves reach the highest frequencies too, so only the quietest sensors count.
void LogSpectra::pool_noise(double bins_each) {
  double least = HUGE_VAL, sum = 0, count = 0;
  for (const Sensor& sensor : sensors) least = sensor.noise > 0 ? std::min(least, sensor.noise) : least;
  for (const Sensor& sensor : sensors) {
    if (!(sensor.noise > 0 && sensor.noise <= least * (1 + 5 / std::sqrt(bins_each)))) continue;
    sum += sensor.noise;
    ++count;
  }
  if (count == 0) return;
  noise = std::sqrt(sum / count);
  noise_error = noise / (2 * std::sqrt(count * bins_each));
}

ComplexVector LogSpectra::in_time(const ComplexVector& spectrum) const {
  ComplexVector padded = ComplexVector::Zero(samples_), signal(samples_);
  padded.head(bins_) = spectrum / std::sqrt(samples_);
  to_time_(padded.data(), signal.data());
  return signal;
}

ComplexVector LogSpectra::in_frequency(const ComplexVector& signal) const {
  ComplexVector spectrum(samples_);
  to_frequency_(signal.data(), spectrum.data());
  return spectrum.head(bins_) / std::sqrt(samples_);
}

Vector LogSpectra::window(const std::vector<int>& used, double memory) const {
  const double step = 2 * pi / (spacing_ * samples_);
  const auto is_bad = [&](long i) {
    const double time = i * step;
    if (time < edge_ || time > duration - edge_) return true;
    const auto from = static_cast<long>(time / interval), to = static_cast<long>((time + step) / interval);
    return std::ranges::any_of(used, [&](int sensor) {
      const std::vector<bool>& lost = sensors[sensor].lost;
      return std::count(lost.begin() + from, lost.begin() + std::min<long>(to + 1, std::ssize(lost)), true) >
             0;
    });
  };
  Vector weights(samples_);
  double since = 0, until = 0;
  for (long i = 0; i < samples_; ++i) {
    since = is_bad(i) ? 0 : since + step;
    weights[i] = since > 0 ? smooth_step((since - memory) / edge_) + 1e-300 : 0;
  }
  for (long i = samples_ - 1; i >= 0; --i) {
    until = weights[i] == 0 ? 0 : until + step;
    weights[i] *= smooth_step(until / edge_);
  }
  return (weights.array() < 1e-100).select(0, weights);
}

ComplexVector LogSpectra::through(const Vector& window, const ComplexVector& spectrum) const {
  return in_frequency(window.asDiagonal() * in_time(fade_.asDiagonal() * spectrum));
}

Vector LogSpectra::smoothed(const Vector& values) const {
  const long reach = std::max(16L, bins_ / 80);
  Vector sums(bins_ + 1), means(bins_);
  sums[0] = 0;
  for (long i = 0; i < bins_; ++i) sums[i + 1] = sums[i] + values[i];
  for (long i = 0; i < bins_; ++i) {
    const long from = std::max(0L, i - reach), to = std::min(bins_, i + reach + 1);
    means[i] = std::max(sums[to] - sums[from] - values[i], 1e-14 * sums[to]) / (to - from - 1);
  }
  return means;
}

double LogSpectra::wave_variance(int sensor) const {
  return 2 * std::max(0.0, (fade_.asDiagonal() * readings.col(sensor)).squaredNorm() - noise_in_bin * bins_);
}

}  // namespace stillfilm
