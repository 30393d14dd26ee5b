#include "control/actuators/actuator_bank.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "stillfilm/error.hpp"

namespace stillfilm {

ActuatorBank::ActuatorBank(const FourierGrid& grid, std::span<const Point> positions,
                           std::optional<double> limit, int depth)
    : limit_(limit),
      series_(grid, positions),
      applied_(std::max(1, depth), {std::vector<double>(positions.size()), Spectrum(grid.spectrum_size())}) {}

void ActuatorBank::admit(double time, std::span<double> commands) const {
  for (double& a : commands) {
    if (!std::isfinite(a))
      throw Breakdown(
          fmt::format("The law gave an amplitude of {} at t = {:.6g}. It must be finite.", a, time));
    if (limit_) a = std::clamp(a, -*limit_, *limit_);
  }
}

void ActuatorBank::apply(std::span<const double> commands) {
  std::rotate(applied_.begin(), applied_.end() - 1, applied_.end());
  restore(0, commands);
}

const Spectrum& ActuatorBank::spread(int age) {
  Applied& applied = applied_[age];
  if (!std::exchange(applied.is_spread, true)) series_.spread(applied.amplitudes, applied.spread);
  return applied.spread;
}

void ActuatorBank::restore(int age, std::span<const double> amplitudes) {
  std::ranges::copy(amplitudes, applied_[age].amplitudes.begin());
  applied_[age].is_spread = false;
}

}  // namespace stillfilm
