#include "physics/plate/spatial_waves.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "physics/film_constants.hpp"

namespace stillfilm {
namespace {

/// Of a smooth function from 0 to `end`.
template <class Function>
double largest_value(const Function& function, double end) {
  const auto at = [&](double k) { return std::pair(function(k), k); };
  std::pair best = at(0);
  for (int i = 1; i <= 20; ++i) best = std::max(best, at(end * i * (0.05 + 0.005 * i) / 3));
  for (const double share : {0.05, 0.025, 0.012, 0.006}) {
    const double reach = share * (end / 3 + best.second);
    best = std::max({best, at(best.second - reach), at(best.second + reach)});
  }
  return best.first;
}

}  // namespace

SpatialWaves::SpatialWaves(Model model, const Film& film, int ny)
    : model_(kind_of(model).linear(film, ny, FilmConstants(film).carries_uphill())),
      film_(film),
      cutoff_(film_.long_wave_cutoff()),
      ridges_(std::sqrt(std::max(0.0, (film_.thermal - film_.gravity) / (2 * film_.tension)))),
      scale_(film_.typical_wavenumber()) {}

Complex SpatialWaves::nearest(Complex k, double l, Complex target) const {
  const ComplexVector spectrum = model_->spectrum(k, l);
  Eigen::Index index = 0;
  (spectrum.array() - target).abs2().minCoeff(&index);
  return spectrum[index];
}

// By the secant method.
std::optional<Complex> SpatialWaves::root(Complex guess, double frequency, double l) const {
  const Complex target(0, -frequency);
  Complex before = guess + 1e-5 * scale_, k = guess, miss_before = nearest(before, l, target) - target;
  for (int round = 0; round < 10; ++round) {
    const Complex miss = nearest(k, l, target) - target;
    const Complex step = miss == 0.0 ? 0 : miss * (k - before) / (miss - miss_before);
    if (!(std::abs(step) < scale_)) break;
    before = std::exchange(k, k - step);
    miss_before = miss;
    if (std::abs(step) < 1e-7 * scale_) return k;
  }
  return std::nullopt;
}

// Along a straight path. A step counts only if the root is near the tangent, so it cannot have changed
// branch.
std::optional<Complex> SpatialWaves::follow(Complex k, std::array<double, 2> frequencies,
                                            std::array<double, 2> ls) const {
  const double length = std::hypot(frequencies[1] - frequencies[0], ls[1] - ls[0]);
  Complex slope = (frequencies[1] - frequencies[0]) / film_.wave_speed();
  double done = 0, step = std::min(1.0, 0.1 * scale_ / (length + 1e-300));
  for (int tries = 0; done < 1 && length > 0; ++tries) {
    if (tries == 2000 || step < 1e-7) return std::nullopt;
    const double next = std::min(1.0, done + step);
    const Complex guess = k + (next - done) * slope;
    const auto found =
        root(guess, std::lerp(frequencies[0], frequencies[1], next), std::lerp(ls[0], ls[1], next));
    if (!found || std::abs(*found - guess) > 0.03 * scale_) {
      step /= 3;
      continue;
    }
    slope = (*found - k) / (next - done);
    k = *found;
    done = next;
    step *= 1.5;
  }
  return k;
}

std::optional<SpatialWave> SpatialWaves::at(double frequency, double l) const {
  std::optional<Complex> k = follow(0, {0, frequency}, {0, 0});
  if (k) k = follow(*k, {frequency, frequency}, {0, l});
  // A steady streak has no wavelength, which round-off should not give it.
  if (k && frequency == 0 && std::abs(k->real()) < 1e-7 * scale_) k->real(0);
  return k ? std::optional(SpatialWave{frequency, *k}) : std::nullopt;
}

std::vector<SpatialWave> SpatialWaves::curve(double l, double top, int count) const {
  const int first = l == 0 ? 1 : (count + 3) / 4;
  const std::optional<SpatialWave> start = at(top * first / count, l);
  if (!start) return {};
  std::vector<SpatialWave> waves = {*start};
  for (const int direction : {-1, 1}) {
    SpatialWave last = *start;
    for (int i = first + direction; i >= 1 && i <= count; i += direction) {
      const std::optional<Complex> k = follow(last.k, {last.frequency, top * i / count}, {l, l});
      if (!k) break;
      waves.push_back(last = {top * i / count, *k});
    }
  }
  std::ranges::sort(waves, {}, &SpatialWave::frequency);
  return waves;
}

std::optional<GrowingBand> SpatialWaves::band(double l) const {
  if (!(l < cutoff_)) return std::nullopt;
  const std::vector<SpatialWave> waves = curve(l, film_.fastest_speed() * cutoff_, 24);
  if (waves.empty()) return std::nullopt;
  const auto moved = [&](const SpatialWave& from, double frequency) {
    return SpatialWave{frequency, follow(from.k, {from.frequency, frequency}, {l, l}).value_or(from.k)};
  };
  SpatialWave peak = std::ranges::max(waves, {}, &SpatialWave::growth);
  for (int i = 0; i < 7; ++i) {
    const double reach = std::ldexp(0.05 * cutoff_ * (film_.fastest_speed() / 2.4), -i);
    const std::array near = {peak, moved(peak, peak.frequency - reach), moved(peak, peak.frequency + reach)};
    peak = *std::ranges::max_element(near, {}, &SpatialWave::growth);
  }
  if (peak.growth() <= neutral_growth) return std::nullopt;

  const auto edge = [&](SpatialWave growing, SpatialWave damped) {
    for (int i = 0; i < 8; ++i) {
      const SpatialWave middle = moved(growing, (growing.frequency + damped.frequency) / 2);
      (middle.growth() > 0 ? growing : damped) = middle;
    }
    return std::lerp(growing.frequency, damped.frequency,
                     growing.growth() / (growing.growth() - damped.growth()));
  };
  GrowingBand band{0, waves.back().frequency, peak};
  SpatialWave inside = peak;
  for (const SpatialWave& wave : waves) {
    if (wave.frequency <= peak.frequency) {
      if (wave.growth() <= 0) band.low = wave.frequency;
    } else if (wave.growth() > 0) {
      inside = wave;
    } else {
      band.high = edge(inside, wave);
      break;
    }
  }
  if (band.low > 0) band.low = edge(peak, moved(peak, band.low));
  return band;
}

double SpatialWaves::growth(Complex k, double l) const { return model_->spectrum(k, l)[0].real(); }

double SpatialWaves::growth_against(double rate, double l) const {
  return largest_value([&](double k) { return growth({k, -rate}, l); }, 3 * scale_);
}

// A pulse is an integral over k, whose path may sink below the real axis. If at every Re k it can sink to
// where nothing grows, the pulse dies at a fixed place. What stops it is the pinching saddle of λ(k).
bool SpatialWaves::absolute(double l) const {
  if (film_.wave_speed() <= FilmConstants::standing_speed) return true;
  if (!(l < cutoff_)) return false;
  const auto least_growth = [&](double k) {
    double low = 0, high = 0.6 * cutoff_, least = 0;
    for (int i = 0; i < 18; ++i) {
      const double left = std::lerp(low, high, 1.0 / 3), right = std::lerp(low, high, 2.0 / 3);
      const double at_left = growth({k, -left}, l), at_right = growth({k, -right}, l);
      least = std::min(at_left, at_right);
      if (least < -0.02 * cutoff_) break;
      (at_left < at_right ? high : low) = at_left < at_right ? right : left;
    }
    return std::min(least, growth(k, l));
  };
  return largest_value(least_growth, cutoff_) > neutral_growth;
}

}  // namespace stillfilm
