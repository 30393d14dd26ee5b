#include "control/estimators/modal_states.hpp"

#include <algorithm>

#include "core/simd.hpp"

namespace stillfilm {

std::vector<Mode> half_plane(const FourierGrid& grid) {
  std::vector<Mode> modes = grid.modes();
  std::erase_if(modes, [](Mode mode) { return mode.n == 0 && mode.m < 0; });
  return modes;
}

std::vector<ModalState> modal_states(Mode mode, const FilmMode& film, double shape) {
  const ComplexVector inputs = film.block.inverse.lazyProduct(film.system.b) * shape;
  std::vector<ModalState> states;
  states.reserve(inputs.size());
  for (int p = 0; p < inputs.size(); ++p) {
    states.push_back({mode, film.block.poles[p], inputs[p], film.block.vectors(0, p)});
  }
  return states;
}

Hold::Hold(const FourierGrid& grid, std::span<const ModalState> states, double duration) {
  if (duration == 0) return;
  for (const ModalState& state : states) {
    if (state.mode == Mode{}) real_states_.push_back(static_cast<int>(factors_.size()));
    const Complex exponent = state.pole * duration;
    factors_.push_back(
        {std::exp(exponent), state.input * duration * mean_exponential(exponent), grid.index(state.mode)});
  }
}

void Hold::advance(std::span<Complex> values, const Spectrum& forcing) const {
  // Without this a state that nothing drives ends among the denormal numbers, which are very slow.
  constexpr double floor = 1e-200;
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

void sum_heights(const FourierGrid& grid, std::span<const ModalState> states, std::span<const Complex> values,
                 Spectrum& h) {
  std::ranges::fill(h, 0);
  // The states of a mode lie together, and their sum is quicker in a register.
  for (std::size_t p = 0; p < states.size();) {
    const Mode mode = states[p].mode;
    Complex sum = h[grid.index(mode)];
    for (; p < states.size() && states[p].mode == mode; ++p) sum += states[p].height * values[p];
    h[grid.index(mode)] = sum;
  }
  h[0].imag(0);
  for (int m = 1; m <= grid.max_m(); ++m) h[grid.index({0, -m})] = std::conj(h[grid.index({0, m})]);
}

}  // namespace stillfilm
