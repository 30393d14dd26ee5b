#include "solvers/waves/wave_branch.hpp"

#include <fmt/format.h>

#include <cmath>

#include "linalg/newton/continuation.hpp"
#include "solvers/waves/find_wave.hpp"
#include "solvers/waves/resonance.hpp"

namespace stillfilm {
namespace {

constexpr int most_branch_waves = 400;

/// Empty while the branch is worth following.
std::string reason_to_stop(const TravellingWave& wave, const TravellingWave& earlier) {
  if (wave.odd_product(earlier) <= 0) {
    const HeightRange range = earlier.range();
    return range.high - range.low < 5 * earlier.amplitude() ? "it merges with the flat film"
                                                            : "it merges with a wave of twice the crests";
  }
  const auto [along, deep] = wave.tails();
  if (along > 0.02) return fmt::format("grid.nx = {} no longer holds the wave", wave.plant.grid.nx());
  if (deep > 0.2) return fmt::format("grid.ny = {} no longer holds the wave", wave.plant.ny);
  return wave.range().high > 20 ? "the wave grows without bound" : "";
}

}  // namespace

WaveBranch follow_wave(const TravellingWave& first, BranchParameter parameter, double to,
                       const Monitor& monitor) {
  WaveEquations equations(first, parameter);
  const Vector start = equations.vector_of(first);
  const double from = start[start.size() - 1], span = std::log(to) - from;
  WaveBranch branch{.waves = {first}, .arrived = std::abs(span) < 1e-12};
  Continuation curve(equations.function(), start,
                     std::copysign(1, span) * Vector::Unit(start.size(), start.size() - 1), wave_tolerance,
                     [&](const Vector& x) { equations.anchor_at(x); });
  while (!branch.arrived && branch.end.empty()) {
    monitor.throw_if_stopped();
    monitor.progress("following the branch", std::clamp((curve.parameter() - from) / span, 0.0, 0.99));
    // Short steps near the flat film keep the branch from jumping on to it. Fast waves may take long ones.
    const double longest = std::min(0.1 + 0.1 * std::abs(branch.waves.back().speed - 2),
                                    std::max(branch.waves.back().amplitude(), 2e-3));
    if (!curve.advance(longest)) {
      branch.end = "Newton's method fails, however short the step";
      break;
    }
    const std::optional<Vector> last = curve.crossing(std::log(to), monitor);
    TravellingWave wave = equations.wave_of(last.value_or(curve.point()));
    branch.end = reason_to_stop(wave, branch.waves.back());
    if (!branch.end.empty()) break;
    branch.arrived = last.has_value();
    if (const auto fold = curve.fold(); fold && !last) branch.folds.push_back(std::exp(*fold));
    branch.waves.push_back(std::move(wave));
    if (last) break;
    if (const auto met = meeting_ahead(equations, branch.waves, monitor);
        met && (std::log(to) - curve.parameter()) * (std::log(to) - met->parameter) > 0) {
      branch.waves.push_back(met->wave);
      branch.end = fmt::format("it merges with a wave of {} crests", met->crests);
    }
    if (std::copysign(1, span) * (from - curve.parameter()) > std::log(10))
      branch.end = "it has turned back for good";
    if (branch.waves.size() == most_branch_waves)
      branch.end = fmt::format("it has {} waves, which is the most", most_branch_waves);
  }
  return branch;
}

}  // namespace stillfilm
