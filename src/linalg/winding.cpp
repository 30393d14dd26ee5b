#include "linalg/winding.hpp"

#include <algorithm>
#include <cmath>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

struct LogSample {
  double place;
  Complex value;
};

double principal_phase(Complex logarithm) { return std::remainder(logarithm.imag(), 2 * pi); }

/// Of the gaps in which a turn could hide.
std::vector<double> unresolved_midpoints(const std::vector<LogSample>& samples, double largest_step) {
  // Two zeros in one gap can leave its ends alike, but then log f is at least this steep next to it.
  constexpr double steepest_beside = 2.5;
  const std::size_t gaps = samples.size() - 1;
  std::vector<double> slopes(gaps + 2), midpoints;
  for (std::size_t i = 0; i < gaps; ++i) {
    const Complex step = samples[i + 1].value - samples[i].value;
    slopes[i + 1] =
        std::hypot(step.real(), principal_phase(step)) / (samples[i + 1].place - samples[i].place);
  }
  for (std::size_t i = 0; i < gaps; ++i) {
    const double low = samples[i].place, width = samples[i + 1].place - low;
    const bool doubtful =
        slopes[i + 1] * width > largest_step || std::max(slopes[i], slopes[i + 2]) * width > steepest_beside;
    if (doubtful && width > 1e-12 * (1 + std::abs(low))) midpoints.push_back(low + width / 2);
  }
  return midpoints;
}

}  // namespace

int Winding::turns() const { return static_cast<int>(std::lround((first + turn - last) / (2 * pi))); }

Winding winding_along(const LogValues& logarithms, std::vector<double> places, double largest_step) {
  // The slope between two places that differ by round-off would be nonsense.
  std::ranges::sort(places);
  const auto same = [](double a, double b) { return b - a < 1e-13 * (1 + std::abs(a)); };
  places.erase(std::unique(places.begin(), places.end(), same), places.end());

  const std::size_t most = 100'000 + 64 * places.size();
  std::vector<LogSample> samples;
  for (; !places.empty(); places = unresolved_midpoints(samples, largest_step)) {
    if (samples.size() > most) {
      throw NumericalError(
          "the closed loop's eigenvalues could not be counted: round-off swamps its determinant");
    }
    const std::vector<Complex> values = logarithms(places);
    for (std::size_t i = 0; i < places.size(); ++i) samples.push_back({places[i], values[i]});
    std::ranges::inplace_merge(samples, samples.end() - std::ssize(places), {}, &LogSample::place);
  }

  Winding winding{.first = principal_phase(samples.front().value),
                  .last = principal_phase(samples.back().value)};
  double least = samples.front().value.real(), steepest = 0;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const LogSample &low = samples[i - 1], &high = samples[i];
    const double step = principal_phase(high.value - low.value);
    winding.turn += step;
    least = std::min(least, high.value.real());
    if (const double slope = step / (high.place - low.place); slope < steepest && step < -1e-3) {
      steepest = slope;
      winding.steepest_fall = (low.place + high.place) / 2;
    }
  }
  if (!std::isfinite(winding.turn)) throw NumericalError("the closed loop's determinant is not finite");
  winding.least_modulus = std::exp(least);
  return winding;
}

}  // namespace stillfilm
