#include "physics/actuators/jets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

/// I_n(c) / I_0(c) for n = 0…last, with c = 1/width². The functions themselves overflow from c = 713.
std::vector<double> bessel_ratios(int last, double width) {
  const double spread = width * width;
  std::vector<double> ratios(last + 1, 1.0);
  if (spread < 1e-9) {
    // A Gaussian to round-off, where the recurrence below would need too many terms.
    for (int n = 1; n <= last; ++n) ratios[n] = std::exp(-0.5 * n * n * spread * (1 + spread / 2));
    return ratios;
  }
  // I_n / I_(n−1) = 1 / (2n/c + I_(n+1) / I_n) forgets its start like exp(−n²/c) on the way down.
  double step = 0;
  for (int n = last + 30 + static_cast<int>(7 / width); n > 0; --n) {
    step = 1 / (2 * n * spread + step);
    if (n <= last) ratios[n] = step;
  }
  for (int n = 1; n <= last; ++n) {
    // Cut off far below round-off, as products of smaller values would be denormal and slow.
    ratios[n] = ratios[n] * ratios[n - 1] > 1e-50 ? ratios[n] * ratios[n - 1] : 0;
  }
  return ratios;
}

std::vector<double> gaussian_ratios(int last, double step) {
  std::vector<double> ratios(last + 1);
  for (int n = 0; n <= last && n * step < 15; ++n) ratios[n] = std::exp(-0.5 * std::pow(n * step, 2));
  return ratios;
}

}  // namespace

JetShape::JetShape(const FourierGrid& grid, const ActuatorGroup& group)
    : mean_(group.volume(grid) / grid.area()) {
  const JetSize& size = group.size;
  if (size.diameter || size.gaussian) {
    along_ = gaussian_ratios(grid.max_n(), grid.k(1) * size.sigmas(grid)[0]);
    across_ = gaussian_ratios(grid.max_m(), grid.l(1) * size.sigmas(grid)[1]);
  } else {
    const int last = std::max(grid.max_n(), grid.max_m());
    along_ = bessel_ratios(last, size.width);
    across_ = bessel_ratios(last, size.width * (grid.width() / grid.period()));
  }
  if (group.slot) std::fill(across_.begin() + 1, across_.end(), 0);
}

std::vector<JetShape> shapes_of(const FourierGrid& grid, const ActuatorSet& actuators) {
  std::vector<JetShape> shapes;
  shapes.reserve(actuators.groups.size());
  for (const ActuatorGroup& group : actuators.groups) shapes.emplace_back(grid, group);
  return shapes;
}

GroupSeries::GroupSeries(const FourierGrid& grid, std::span<const Point> positions, ActuatorSet actuators)
    : actuators_(std::move(actuators)), series_(actuators_.groups.size()) {
  for (int group = 0; group < actuators_.count(); ++group) {
    if (const std::span own = actuators_.part(group, positions); !own.empty())
      series_[group].emplace(grid, own);
  }
}

void GroupSeries::spread(int group, std::span<const double> amplitudes, Spectrum& spectrum) {
  std::optional<PointSeries>& series = series_[group];
  const std::span own = actuators_.part(group, amplitudes);
  if (series && any_blow(own)) return series->spread(own, spectrum);
  std::ranges::fill(spectrum, 0);
}

void GroupSeries::sample(int group, const Spectrum& spectrum, std::span<double> values) {
  if (std::optional<PointSeries>& series = series_[group])
    series->sample(spectrum, actuators_.part(group, values));
}

Jets::Jets(const FourierGrid& grid, std::span<const Point> positions, const ActuatorSet& actuators)
    : series_(grid, positions, actuators),

      own_(grid.spectrum_size()),
      sum_(own_) {
  for (const JetShape& shape : shapes_of(grid, actuators)) {
    std::vector<double>& values = shapes_.emplace_back(own_.size());
    for (const Mode mode : grid.modes()) values[grid.index(mode)] = shape(mode);
  }
}

const Spectrum& Jets::of_group(std::span<const double> amplitudes, int group) {
  series_.spread(group, amplitudes, own_);
  for (std::size_t i = 0; i < own_.size(); ++i) own_[i] *= shapes_[group][i];
  return own_;
}

const Spectrum& Jets::spread(std::span<const double> amplitudes, int input) {
  const ActuatorSet& actuators = series_.actuators();
  if (actuators.count() == 1 && actuators.groups[0].input == input) return of_group(amplitudes, 0);
  std::ranges::fill(sum_, 0);
  for (int group = 0; group < actuators.count(); ++group) {
    if (actuators.groups[group].input == input)
      std::ranges::transform(sum_, of_group(amplitudes, group), sum_.begin(), std::plus{});
  }
  return sum_;
}

}  // namespace stillfilm
