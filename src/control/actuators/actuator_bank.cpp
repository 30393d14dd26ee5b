#include "control/actuators/actuator_bank.hpp"

#include <algorithm>
#include <utility>

namespace stillfilm {

ActuatorBank::ActuatorBank(const FourierGrid& grid, std::span<const Point> positions,
                           const ActuatorSet& actuators, int depth)
    : series_(grid, positions, actuators),
      lowest_(actuators.each(positions.size(), &ActuatorGroup::lowest)),
      highest_(actuators.each(positions.size(), &ActuatorGroup::highest)),
      rates_(actuators.each(positions.size(),
                            [](const ActuatorGroup& group) { return group.rate.value_or(HUGE_VAL); })),
      applied_(std::max(1, depth), {std::vector<double>(positions.size()),
                                    std::vector(actuators.groups.size(), Spectrum(grid.spectrum_size()))}) {}

void ActuatorBank::clip(std::span<double> commands) const {
  for (std::size_t i = 0; i < commands.size(); ++i)
    commands[i] = std::clamp(commands[i], lowest_[i], highest_[i]);
}

void ActuatorBank::pace(double interval, std::span<double> commands) const {
  for (std::size_t i = 0; i < commands.size(); ++i)
    commands[i] =
        std::clamp(commands[i], newest()[i] - rates_[i] * interval, newest()[i] + rates_[i] * interval);
}

void ActuatorBank::apply(std::span<const double> commands) {
  std::rotate(applied_.begin(), applied_.end() - 1, applied_.end());
  restore(0, commands);
}

const Spectrum& ActuatorBank::spread(int group, int age) {
  Applied& applied = applied_[age];
  if (!std::exchange(applied.is_spread, true)) {
    for (int g = 0; Spectrum & own : applied.spreads) series_.spread(g++, applied.amplitudes, own);
  }
  return applied.spreads[group];
}

void ActuatorBank::restore(int age, std::span<const double> amplitudes) {
  std::ranges::copy(amplitudes, applied_[age].amplitudes.begin());
  applied_[age].is_spread = false;
}

}  // namespace stillfilm
