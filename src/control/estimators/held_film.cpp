#include "control/estimators/held_film.hpp"

#include <numeric>

#include "core/exponential.hpp"
#include "core/simd.hpp"

namespace stillfilm {

HeldFilm::Hold::Hold(const FourierGrid& grid, std::span<const ModalState> states, int group, double duration,
                     double held, double since)
    : group_(group) {
  if (duration == 0 && held == 0) return;
  for (const ModalState& state : states) {
    if (state.is_real(grid)) real_states_.push_back(static_cast<int>(factors_.size()));
    factors_.push_back(
        {std::exp(state.pole * duration),
         state.input_of(group) * held * mean_exponential(state.pole * held) * std::exp(state.pole * since),
         grid.index(state.mode)});
  }
}

void HeldFilm::Hold::advance(std::span<Complex> values, ActuatorBank& given, int age) const {
  if (factors_.empty()) return;
  // Without this a state that nothing drives ends among the denormal numbers, which are very slow.
  constexpr double floor = 1e-200;
  const Spectrum& forcing = given.spread(group_, age);
  vectorised([&] {
    const auto times = [](const Complex& a, HalfPack b) { return a.real() * b + a.imag() * times_i(b); };
    Complex* value = values.data();
    for (const auto& [transition, input, slot] : factors_) {
      const HalfPack next = times(transition, load(*value)) + times(input, load(forcing[slot]));
      store(*value++, (next + floor) - floor);
    }
  });
  for (const int p : real_states_) values[p].imag(0);
}

HeldFilm::HeldFilm(const FourierGrid& grid, std::span<const ModalState> states, const Timing& timing,
                   const ActuatorSet& actuators) {
  std::vector<int> order(actuators.groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int group) { return lead_of(actuators, group); });
  for (const int group : order) {
    const Timing own = timing.later_by(actuators.groups[group].delay);
    const int late = own.delayed_updates();
    const double fades = groups_.empty() ? 1 : 0, lead = lead_of(actuators, group);
    const double whole = timing.interval, first = own.reading_to_update();
    const auto hold = [&](bool needed, double duration, double held, double since) {
      return Hold(grid, needed ? states : states.first(0), group, fades * duration, held, since);
    };
    groups_.push_back({late, hold(late > 0, whole, first, whole - first),
                       hold(true, late > 0 ? 0 : whole, whole - first, 0), hold(late > 0, first, first, lead),
                       hold(late > 1, whole, whole, lead)});
  }
}

void HeldFilm::before_update(std::span<Complex> values, ActuatorBank& given) const {
  for (const Group& group : groups_) group.early.advance(values, given, group.late - 1);
}

void HeldFilm::after_update(std::span<Complex> values, ActuatorBank& given) const {
  for (const Group& group : groups_) group.later.advance(values, given, std::max(group.late - 1, 0));
}

void HeldFilm::look_ahead(std::span<Complex> values, ActuatorBank& given) const {
  for (int age = groups_[0].late - 1; age >= 0; --age) {
    for (const Group& group : groups_) {
      if (age < group.late) (age == group.late - 1 ? group.oldest : group.whole).advance(values, given, age);
    }
  }
}

}  // namespace stillfilm
