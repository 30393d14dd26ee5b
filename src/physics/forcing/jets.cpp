#include "physics/forcing/jets.hpp"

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

std::array<double, 2> JetSize::sigmas(const FourierGrid& grid) const {
  if (!diameter) return {width * grid.shown().length() / (2 * pi), width * grid.width() / (2 * pi)};
  const double sigma = *diameter / std::sqrt(8 * std::numbers::ln2);
  return {sigma, sigma};
}

std::string JetSize::key_and_value() const {
  return fmt::format("actuators.{} = {}", diameter ? "diameter" : "width", diameter.value_or(width));
}

JetShape::JetShape(const FourierGrid& grid, const JetSize& size) : mean_(1 / grid.area()) {
  if (size.diameter || size.gaussian) {
    along_ = gaussian_ratios(grid.max_n(), grid.k(1) * size.sigmas(grid)[0]);
    across_ = gaussian_ratios(grid.max_m(), grid.l(1) * size.sigmas(grid)[1]);
  } else {
    along_ = across_ = bessel_ratios(std::max(grid.max_n(), grid.max_m()), size.width);
  }
}

Jets::Jets(const FourierGrid& grid, std::span<const Point> positions, const JetSize& size)
    : shape_(grid.spectrum_size()), series_(grid, positions), spread_(shape_.size()) {
  const JetShape shape(grid, size);
  for (const Mode mode : grid.modes()) shape_[grid.index(mode)] = shape(mode);
}

const Spectrum& Jets::spread(std::span<const double> amplitudes) {
  const bool any = any_blow(amplitudes);
  if (any) series_.spread(amplitudes, spread_);
  for (std::size_t i = 0; i < spread_.size(); ++i) spread_[i] = any ? spread_[i] * shape_[i] : 0;
  return spread_;
}

}  // namespace stillfilm
