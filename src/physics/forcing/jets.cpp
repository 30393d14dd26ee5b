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

Jets::Jets(const Plant& plant, std::span<const Point> positions, double width)
    : input_(plant.layout().find("f")),
      shape_(plant.grid.spectrum_size()),
      series_(plant.grid, positions),
      f_(shape_.size()) {
  const JetShape shape(plant.grid, width);
  for (const Mode mode : plant.grid.modes()) shape_[plant.grid.index(mode)] = shape(mode);
}

const Spectrum& Jets::blow(std::span<const double> amplitudes) {
  blowing_ = std::ranges::any_of(amplitudes, [](double a) { return a != 0; });
  if (blowing_) series_.spread(amplitudes, f_);
  for (std::size_t i = 0; i < f_.size(); ++i) f_[i] = blowing_ ? f_[i] * shape_[i] : 0;
  return f_;
}

}  // namespace stillfilm
