#include "physics/plate/inlet_noise.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>

#include "physics/plate/inlet_flow.hpp"

namespace stillfilm {
namespace {

constexpr int density_intervals = 48;
constexpr double least_oblique_noise_answer = 0.02;
// On a coarser grid the strip is wider and further from x = 0, so fewer oblique modes arrive there.
constexpr double widest_fine_spacing = 0.9;
constexpr double tolerated_noise_excess = 1.05;

/// The variance in the modes up to each m, whether the grid holds them or not. It ends where they are no
/// longer launched, and is interpolated between a few of them.
std::vector<double> variance_up_to(const Plant& plant, double cutoff) {
  const Contour contour = inlet_contour(plant);
  std::vector<double> sums = {noise_in_mode(plant, contour, 0, cutoff).variance};
  const int stride = static_cast<int>(std::clamp(0.1 / plant.grid.l(1), 1.0, 1e4));
  for (double last = 2 * sums[0]; last > least_launched_share * sums[0];) {
    const double next = noise_in_mode(plant, contour, std::ssize(sums) - 1 + stride, cutoff).variance;
    for (int i = 1; i <= stride; ++i) sums.push_back(sums.back() + std::lerp(last, next, 1.0 * i / stride));
    last = next;
  }
  return sums;
}

}  // namespace

Contour inlet_contour(const Plant& plant) {
  const InletStrip strip(plant.grid);
  return {plant, -strip.centre, strip.sigma};
}

Complex StripAnswer::operator()(double frequency) const {
  std::vector<Complex> modes(2 * contour_.last + 1);
  response_.at_frequency(frequency, modes);
  Complex sum = 0;
  for (int n = -contour_.last; n <= contour_.last; ++n)
    sum += modes[contour_.last + n] * contour_.source(n, strip_.sigma, strip_.centre);
  return sum;
}

ModeNoise noise_in_mode(const Plant& plant, const Contour& contour, int m, double cutoff) {
  const StripAnswer answer(plant, contour, m);
  ModeNoise noise;
  for (int j = 0; j <= density_intervals; ++j) {
    const double size = std::abs(answer(cutoff * j / density_intervals));
    const double flow = 1 / std::hypot(size, m == 0 ? least_strip_answer : least_oblique_noise_answer);
    noise.densities.push_back(flow * flow);
    noise.variance += (m == 0 ? 1 : 2) * (j % density_intervals == 0 ? 1 : 2) * std::pow(flow * size, 2) *
                      cutoff / density_intervals;
  }
  return noise;
}

void warn_of_noise_on_grid(const Plant& plant, const Inlet& inlet, const Monitor& monitor) {
  const FourierGrid& grid = plant.grid;
  if (grid.nz() == 1 || inlet.noise == 0) return;
  const double cutoff = noise_cutoff(plant, inlet);
  const auto points_along = [](const FourierGrid& of) {
    return static_cast<int>(std::min(std::ceil(of.length() / widest_fine_spacing), 1e8));
  };
  const bool coarse_along = grid.nx() < points_along(grid);
  // With less than this in the last mode, all the higher ones together hold next to nothing.
  if (!coarse_along &&
      noise_in_mode(plant, inlet_contour(plant), grid.max_m(), cutoff).variance < 0.02 * cutoff)
    return;

  const std::vector<double> own = variance_up_to(plant, cutoff);
  Plant fine = plant;
  fine.grid = grid.with_points(points_along(grid), grid.nz());
  const std::vector<double> all = coarse_along ? variance_up_to(fine, cutoff) : own;
  const double excess = std::sqrt(all.back() / own[std::min<std::size_t>(grid.max_m(), own.size() - 1)]);
  if (!(excess > tolerated_noise_excess)) return;

  std::vector<std::string> remedies;
  if (coarse_along) remedies.push_back(fmt::format("grid.nx to {}", points_along(grid.shown())));
  const auto enough = std::ranges::lower_bound(all, 0.96 * all.back()) - all.begin();
  if (enough > grid.max_m())
    remedies.push_back(fmt::format("grid.nz to {}", quick_size(grid.waves_across(static_cast<int>(enough)))));
  monitor.warn(fmt::format(
      "the result depends on the grid: inlet.noise is shared among the modes across the slope that grid.nx = "
      "{} and grid.nz = {} can launch, so the waves that grow start {:.2f} times as high as on a fine grid; "
      "raise {}",
      grid.seen().nx(), grid.seen().nz(), excess, fmt::join(remedies, " and ")));
}

}  // namespace stillfilm
