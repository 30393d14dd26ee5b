#include "analysis/plate/passing_waves.hpp"

#include <bit>
#include <numeric>

#include "core/aligned.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t fewest_readings = 16;
// Below this rms, waves are round-off.
constexpr double still_surface = 1e-13;

/// At as many even times, by cubics, and less the mean.
Vector evenly_timed(const std::vector<double>& times, const std::vector<double>& values) {
  const long count = std::ssize(times);
  const Vector even = Vector::NullaryExpr(count, [&](Eigen::Index k) {
    const double t = std::lerp(times.front(), times.back(), static_cast<double>(k) / (count - 1));
    const long first = std::clamp(std::ranges::lower_bound(times, t) - times.begin() - 2, 0L, count - 4);
    double sum = 0;
    for (long i = first; i < first + 4; ++i) {
      double term = values[i];
      for (long j = first; j < first + 4; ++j) term *= i == j ? 1 : (t - times[j]) / (times[i] - times[j]);
      sum += term;
    }
    return sum;
  });
  return even.array() - even.mean();
}

/// Under a Hann window, padded with zeros to `size`.
std::vector<double> one_sided_density(const Vector& h, double interval, int size) {
  AlignedVector<Complex> values(size), modes(size);
  for (long k = 0; k < h.size(); ++k) values[k] = h[k] * std::pow(std::sin(pi * (k + 0.5) / h.size()), 2);
  FftwPlan(FftwPlan::Direction::to_modes, size, 1, {1, 1}, {1, 1})(values.data(), modes.data());
  std::vector<double> density(size / 2);
  for (int n = 0; n < size / 2; ++n) density[n] = squared(modes[n]) * interval / (pi * 0.375 * h.size());
  return density;
}

// In bins. The band is wide enough to average noise, and too narrow to hold two harmonics.
double middle_of_strongest_band(const std::vector<double>& density, double least_reach) {
  std::vector<double> below(density.size() + 1);
  std::partial_sum(density.begin(), density.end(), below.begin() + 1);
  const long median = std::ranges::lower_bound(below, below.back() / 2) - below.begin(),
             size = std::ssize(density);
  const long reach = std::lround(std::max(0.12 * median, least_reach));
  const auto band = [&](long n) { return std::pair(std::max(0L, n - reach), std::min(size, n + reach + 1)); };
  const auto energy = [&](long n) { return below[band(n).second] - below[band(n).first]; };
  long strongest = 0;
  for (long n = 1; n < size; ++n) {
    if (energy(n) > energy(strongest)) strongest = n;
  }
  double middle = strongest;
  for (int round = 0; round < 3; ++round) {
    const long centre = std::lround(middle);
    middle = 0;
    for (long n = band(centre).first; n < band(centre).second; ++n) middle += n * density[n] / energy(centre);
  }
  return middle;
}

}  // namespace

PassingWaves passing_waves(const ProbeSignals& signals) {
  const std::vector<double>& times = signals.times;
  if (times.size() < fewest_readings) return {};
  const Vector h = evenly_timed(times, signals.height);
  const double interval = (times.back() - times.front()) / (h.size() - 1.0);
  const int size = static_cast<int>(std::bit_ceil(times.size()));
  PassingWaves waves{.rms = h.norm() / std::sqrt(h.size()),
                     .crest = 1 + std::ranges::max(signals.highest),
                     .trough = 1 + std::ranges::min(signals.lowest),
                     .density = one_sided_density(h, interval, size),
                     .spacing = 2 * pi / (size * interval)};
  if (!(waves.rms > still_surface)) return waves;
  // The window spreads a line over two of the record's own bins on either side.
  const double lobe = 2.0 * size / h.size(), middle = middle_of_strongest_band(waves.density, 1.25 * lobe);
  if (middle < lobe) return waves;
  waves.frequency = middle * waves.spacing;
  waves.speed = h.dot(evenly_timed(times, signals.flux)) / h.squaredNorm();
  return waves;
}

PassingWaves passing_waves(const ProbeLog& log, int probe) {
  return passing_waves({log.times(), log.values(ProbeLog::height, probe), log.values(ProbeLog::flux, probe),
                        log.values(ProbeLog::highest, probe), log.values(ProbeLog::lowest, probe)});
}

}  // namespace stillfilm
