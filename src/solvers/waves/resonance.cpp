#include "solvers/waves/resonance.hpp"

#include <cmath>

#include "linalg/newton/newton.hpp"
#include "solvers/waves/find_wave.hpp"

namespace stillfilm {
namespace {

constexpr int least_resonance = 4;
// The irregular harmonics' share of the rms at which the end is reached, and the same once the steps crawl.
constexpr double meeting_share = 0.03, crawling_share = 0.35, crawling_step = 1e-3;

/// The wave without those harmonics that a wave of `times` the crests lacks.
TravellingWave repeated_part(TravellingWave wave, int times) {
  for (Spectrum& field : wave.unknowns) {
    for (int n = 0; n <= wave.plant.grid.max_n(); ++n) field[n] *= n % (times * wave.crests) == 0 ? 1 : 0;
  }
  return wave;
}

/// The mean square of h in those harmonics.
double irregular_square(const TravellingWave& wave, int times) {
  double sum = 0;
  for (int n = 1; n <= wave.plant.grid.max_n(); ++n)
    sum += n % (times * wave.crests) == 0 ? 0 : 2 * std::norm(wave.unknowns[0][n]);
  return sum;
}

/// Solves for the coefficients of `x` that are not zero, with its parameter fixed.
bool polish_repeated(WaveEquations& equations, Vector& x, const Monitor& monitor) {
  const Eigen::Index size = x.size() - 1;
  const Eigen::ArrayXd kept = (x.head(size).array() != 0).cast<double>();
  const SmoothFunction whole = with_last_held(equations.function(), x[size]);
  const auto among_kept = [&](const VectorFunction& f) -> VectorFunction {
    return [&kept, f](const Vector& free) -> Vector {
      return kept * f(kept * free.array()).array() + (1 - kept) * free.array();
    };
  };
  const auto derivative = [&](const Vector& free) {
    return among_kept(whole.derivative(kept * free.array()));
  };
  Vector free = x.head(size);
  const bool solved = newton({among_kept(whole.value), derivative}, free, wave_tolerance, monitor);
  x.head(size) = kept * free.array();
  return solved;
}

}  // namespace

std::optional<Resonance> meeting_ahead(WaveEquations& equations, std::span<const TravellingWave> waves,
                                       const Monitor& monitor) {
  const TravellingWave &wave = waves.back(), &earlier = waves.end()[-2];
  const double step = (equations.vector_of(wave) - equations.vector_of(earlier)).norm();
  const double rms = wave.rms();
  for (int times = wave.plant.grid.max_n() / wave.crests; times >= least_resonance; --times) {
    const double now = irregular_square(wave, times), before = irregular_square(earlier, times);
    const bool heads_for_it = std::sqrt(before) - std::sqrt(now) > 0.1 * step;
    if (!heads_for_it || std::sqrt(now) > rms * (step < crawling_step ? crawling_share : meeting_share))
      continue;

    const Vector last = equations.vector_of(repeated_part(wave, times));
    Vector end = last + now / (before - now) * (last - equations.vector_of(repeated_part(earlier, times)));
    if (polish_repeated(equations, end, monitor))
      return Resonance{equations.wave_of(end), times * wave.crests, end[end.size() - 1]};
  }
  return std::nullopt;
}

}  // namespace stillfilm
