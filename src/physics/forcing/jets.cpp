#include "physics/forcing/jets.hpp"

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

}  // namespace

JetShape::JetShape(const FourierGrid& grid, double width)
    : ratios_(bessel_ratios(std::max(grid.max_n(), grid.max_m()), width)), mean_(1 / grid.area()) {}

Jets::Jets(const FourierGrid& grid, std::span<const Point> positions, double width)
    : shape_(grid.spectrum_size()), series_(grid, positions), spread_(shape_.size()) {
  const JetShape shape(grid, width);
  for (const Mode mode : grid.modes()) shape_[grid.index(mode)] = shape(mode);
}

const Spectrum& Jets::spread(std::span<const double> amplitudes) {
  const bool any = std::ranges::any_of(amplitudes, [](double a) { return a != 0; });
  if (any) series_.spread(amplitudes, spread_);
  for (std::size_t i = 0; i < spread_.size(); ++i) spread_[i] = any ? spread_[i] * shape_[i] : 0;
  return spread_;
}

}  // namespace stillfilm
