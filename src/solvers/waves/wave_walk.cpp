#include "solvers/waves/wave_walk.hpp"

#include <fmt/format.h>

#include "physics/linear_model.hpp"
#include "physics/scales.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

constexpr int most_relaxing_steps = 24;
// One over the first step in time, and a step that is small enough for a wave on the way.
constexpr double first_rate = 0.02, rough_step = 5e-3;
constexpr int most_wave_points = 4096, most_wave_polynomials = 24;
// On a coarser grid the ripples make false folds.
constexpr TailLimits walking_tails = {2e-3, 0.02};
constexpr double walking_tolerance = 2e-5;
// In the logarithm of the length.
constexpr double longest_stretch = 0.2, shortest_stretch = 0.004;
// In neutral wavelengths. Waves of a single hump begin at about 2.
constexpr double starting_length = 3.5, shortest_hump = 2.2;
// Of (Re − its critical value) Ca^⅓. Up to here a run soon settles on a single hump.
constexpr double gentle_inertia = 2.5;

/// Empty if its own will do, or can grow no more.
std::optional<TravellingWave> on_finer_grid(const TravellingWave& wave, TailLimits limits) {
  const std::array<double, 2> tails = wave.tails();
  const int nx = wave.plant.grid.nx(), ny = wave.plant.ny;
  const bool longer =
      tails[0] > limits[0] && nx<most_wave_points, deeper = tails[1]> limits[1] && ny < most_wave_polynomials;
  if (!longer && !deeper) return std::nullopt;
  return wave.on(longer ? quick_size(1.2 * nx) : nx, deeper ? ny + 2 : ny);
}

TravellingWave with_length(const TravellingWave& wave, double length) {
  const FourierGrid& old = wave.plant.grid;
  const FourierGrid grid({length}, quick_size(old.nx() * std::max(1.0, 0.9 * length / old.length())), 1),
      fine = old.with_points(8 * old.nx(), 1);
  const Field h = Transform(old).to_field(wave.unknowns[0]);
  // The ripples run ahead of the crest, and the film is flattest beyond them. Places are shares of a length.
  const double flattest = static_cast<double>(std::ranges::max_element(h) - h.begin()) / old.nx() + 0.65;
  const double ratio = length / old.length();
  // The added length is spread as cos⁴.
  const auto moved = [&](double place) {
    const double angle = 2 * pi * (place - flattest);
    return place + (1 - 1 / ratio) * (4 * std::sin(angle) + 0.5 * std::sin(2 * angle)) / (6 * pi);
  };
  std::vector<double> sources(grid.nx());
  for (int i = 0; i < grid.nx(); ++i) {
    double low = 1.0 * i / grid.nx() - 0.5, high = low + 1;
    while (high - low > 1e-9) (moved((low + high) / 2) < 1.0 * i / grid.nx() ? low : high) = (low + high) / 2;
    sources[i] = (low - std::floor(low)) * fine.nx();
  }
  TravellingWave result = wave;
  result.plant.grid = grid;
  Transform from(fine), to(grid);
  for (Spectrum& spectrum : result.unknowns) {
    const Field values = from.to_field(fine.resample(spectrum, old));
    Field field(grid.nx());
    for (int i = 0; i < grid.nx(); ++i) {
      const int left = static_cast<int>(sources[i]);
      field[i] = std::lerp(values[left % fine.nx()], values[(left + 1) % fine.nx()], sources[i] - left);
    }
    spectrum = to.to_spectrum(field);
  }
  return result;
}

/// From a guess that may be too poor for Newton's method. The first steps follow the film in time, so they
/// also pass the small folds at which a wave gains a ripple. Later ones lengthen into Newton's own.
std::optional<TravellingWave> relaxed_wave(const TravellingWave& guess, bool roughly,
                                           const Monitor& monitor) {
  WaveEquations equations(guess);
  Vector x = equations.vector_of(guess);
  double rate = first_rate;
  for (int round = 0; round < most_relaxing_steps; ++round) {
    monitor.throw_if_stopped();
    equations.anchor_at(x);
    equations.damp(rate);
    const Vector value = equations(x);
    if (!value.allFinite()) break;
    const std::optional<JacobianSolver> regular = JacobianSolver::at(equations.function(), x);
    if (!regular) break;
    const JacobianSolver& solver = *regular;
    const Vector step = solver.solve(value);
    Vector next = x - step;
    // The share of the step that its own curvature would take back.
    const double error = solver.solve(equations(next)).norm() / step.norm();
    if (!(error < 1.5)) {
      rate = std::max(4 * rate, first_rate);
      continue;
    }
    if (roughly && rate < first_rate / 2 && step.norm() < rough_step) return equations.wave_of(next);
    int steps = 0;
    if (chord(std::ref(equations), solver, next, walking_tolerance, steps)) return equations.wave_of(next);
    x = next;
    rate *= error < 1 ? 0.4 : 1;
  }
  return std::nullopt;
}

/// Where a walk ends: at a length and a mean thickness of 1, or else at a held flow.
struct WalkEnd {
  Film film;
  double length;
  std::optional<double> frequency;
};

/// All that differs between a wave and the end changes at once, and evenly in its logarithm.
class Walk {
 public:
  Walk(const TravellingWave& start, const WalkEnd& end)
      : end_(end),
        of_reynolds_(std::log(start.plant.film.reynolds / end.film.reynolds)),
        of_frequency_(end.frequency ? std::log(start.frequency() / *end.frequency) : 0),
        of_flux_(end.frequency ? std::log(1.5 * start.mean_flux()) : 0),
        // A longer wave is a little faster.
        stretch_(end.frequency ? 1.25 * of_frequency_ : std::log(end.length / start.plant.grid.length())),
        span_(std::max({std::abs(stretch_), std::abs(of_reynolds_), 2 * std::abs(of_flux_), 1e-9})) {}

  TravellingWave from(TravellingWave wave, const Monitor& monitor) {
    double step = longest_stretch / 2;
    for (double done = 0; done < 1;) {
      monitor.progress("stretching the wave", done);
      const double next = std::min(1.0, done + step / span_);
      std::optional<TravellingWave> found = relaxed_wave(guess(wave, done, next), next < 1, monitor);
      if (found && !is_near(*found, wave)) found.reset();
      step = found ? std::min(longest_stretch, 1.3 * step) : (next - done) * span_ / 2;
      if (found) {
        stretch_ = std::log(found->plant.grid.length() / wave.plant.grid.length()) / (next - done);
        wave = on_finer_grid(*found, walking_tails).value_or(*found);
        done = next;
      } else if (step < shortest_stretch) {
        throw NoWave(
            fmt::format("under the {} model the branch of waves ends or turns back on the way to it, at Re = "
                        "{:.4g} and the length {:.4g}",
                        name(wave.plant.model), wave.plant.film.reynolds, wave.plant.grid.length()));
      }
    }
    monitor.progress("stretching the wave", 1);
    return solved_wave(wave, walking_tolerance, monitor).value_or(wave);
  }

 private:
  /// A wave that changes much has left its branch.
  static bool is_near(const TravellingWave& a, const TravellingWave& b) {
    return std::abs(std::log(a.amplitude() / b.amplitude())) < 0.4 && std::abs(a.speed / b.speed - 1) < 0.15;
  }

  TravellingWave guess(const TravellingWave& wave, double from, double to) const {
    const auto left = [&](double logarithm) { return std::exp((1 - to) * logarithm); };
    TravellingWave guess = with_length(wave, wave.plant.grid.length() * std::exp((to - from) * stretch_));
    guess.plant.film = end_.film;
    guess.plant.film.reynolds *= left(of_reynolds_);
    if (end_.frequency) {
      guess.held = {*end_.frequency * left(of_frequency_), 2.0 / 3 * left(of_flux_)};
      guess.speed = guess.held->frequency / guess.plant.grid.k(1);
    } else if (to == 1) {
      guess.plant.grid = FourierGrid({end_.length}, guess.plant.grid.nx(), 1);
    }
    return guess;
  }

  WalkEnd end_;
  double of_reynolds_, of_frequency_, of_flux_;  // From the end back to the start.
  double stretch_;  // The change in the logarithm of the length, over the whole way.
  double span_;
};

TravellingWave short_wave(Plant plant, double length, const Monitor& monitor) {
  plant.grid = FourierGrid({length}, 48, 1);
  plant.ny = 6;
  const TravellingWave wave = single_wave(plant, monitor);
  return refined_wave(wave, walking_tails, monitor).value_or(wave);
}

TravellingWave gentle_hump(Plant plant, const Monitor& monitor) {
  Film& film = plant.film;
  const double critical = std::max(0.0, 1.25 / std::tan(film.angle_rad));
  film.reynolds = std::min(film.reynolds, critical + gentle_inertia / std::cbrt(film.capillary));
  return short_wave(plant, starting_length * 2 * pi / neutral_wavenumber(plant), monitor);
}

}  // namespace

std::optional<TravellingWave> refined_wave(TravellingWave wave, TailLimits limits, const Monitor& monitor) {
  while (true) {
    const std::optional<TravellingWave> guess = on_finer_grid(wave, limits);
    if (!guess) return wave;
    std::optional<TravellingWave> finer = solved_wave(*guess, walking_tolerance / 10, monitor);
    // A fold may have moved past it.
    if (!finer) finer = relaxed_wave(*guess, false, monitor);
    if (!finer) return std::nullopt;
    wave = std::move(*finer);
  }
}

double length_to_stretch(const Plant& plant) { return 5 * 2 * pi / neutral_wavenumber(plant); }

TravellingWave stretched_wave(const Plant& period, const Monitor& monitor) {
  const TravellingWave start = gentle_hump(period, monitor);
  return Walk(start, {period.film, period.grid.length(), std::nullopt}).from(start, monitor);
}

TravellingWave forced_wave(const Plant& plant, double frequency, const Monitor& monitor) {
  const auto flat_frequency = [model = plant.linear()](double k) { return -model->spectrum(k, 0)[0].imag(); };
  const double neutral = neutral_wavenumber(plant);
  double low = 0, high = neutral;
  if (frequency >= flat_frequency(high)) {
    throw NoWave(fmt::format("it dies out, as only waves below {} grow",
                             Scales(plant.film).frequency_text(flat_frequency(high))));
  }
  for (int i = 0; i < 30; ++i) (flat_frequency((low + high) / 2) < frequency ? low : high) = (low + high) / 2;

  const auto walk = [&](const TravellingWave& start) {
    return Walk(start, {plant.film, 0, frequency}).from(start, monitor);
  };
  if (shortest_hump * high < neutral) {
    try {
      return walk(gentle_hump(plant, monitor));
    } catch (const NoWave&) {  // NOLINT(bugprone-empty-catch)
      // A wave of another family may yet have this frequency.
    }
  }
  return walk(
      short_wave(plant, 2 * pi / std::clamp(high, neutral / starting_length, neutral / 1.02), monitor));
}

}  // namespace stillfilm
