#include "control/estimators/modal_states.hpp"

#include <algorithm>

#include "core/simd.hpp"

namespace stillfilm {

namespace {

/// The waves of a real system are real, or come in conjugate pairs. One of each pair then stands for both.
void keep_real_waves(DrivenMode& mode) {
  ModalBlock& block = mode.block;
  std::vector<int> kept;
  for (int p = 0; p < block.poles.size(); ++p) {
    Complex& pole = block.poles[p];
    if (std::abs(pole.imag()) < 1e-8 * (1 + std::abs(pole))) {
      const ComplexRow inputs = block.inverse.row(p).lazyProduct(mode.b);
      const Complex input = *std::ranges::max_element(inputs, {}, [](Complex c) { return squared(c); });
      const Complex turn = std::polar(1.0, input != 0.0 ? std::arg(input) : -std::arg(block.vectors(0, p)));
      block.vectors.col(p) *= turn;
      block.inverse.row(p) /= turn;
      pole.imag(0);
    }
    if (pole.imag() > 0) block.vectors.col(p) *= 2;
    if (pole.imag() >= 0) kept.push_back(p);
  }
  block = {block.poles(kept), block.vectors(Eigen::indexing::all, kept),
           block.inverse(kept, Eigen::indexing::all)};
}

}  // namespace

double ModalState::strongest_input() const {
  double strongest = std::abs(input);
  for (const Complex other : more_inputs) strongest = std::max(strongest, std::abs(other));
  return strongest;
}

std::vector<Mode> half_plane(const FourierGrid& grid) {
  std::vector<Mode> modes = grid.modes();
  std::erase_if(modes, [&](Mode mode) { return mode.m < 0 && (mode.n == 0 || grid.mirrored()); });
  return modes;
}

int copies_of(const FourierGrid& grid, Mode mode) {
  return (ModalState::has_real_height(grid, mode) ? 1 : 2) * grid.twins(mode.m);
}

DrivenMode held_mode(const ModalFilm& film, Mode mode, const ActuatorSet& actuators,
                     std::span<const JetShape> shapes) {
  DrivenMode result = driven(film(mode), mode, actuators, shapes);
  if (mode.m != 0 && ModalState::has_real_height(film.grid(), mode)) keep_real_waves(result);
  return result;
}

std::vector<ModalState> modal_states(Mode mode, const DrivenMode& film) {
  const ComplexMatrix inputs = film.block.inverse.lazyProduct(film.b);
  std::vector<ModalState> states;
  states.reserve(inputs.rows());
  for (int p = 0; p < inputs.rows(); ++p) {
    const auto own = inputs.row(p);
    states.push_back(
        {mode, film.block.poles[p], own[0], film.block.vectors(0, p), {own.begin() + 1, own.end()}});
  }
  return states;
}

// That of the mean height, which is the first state. Air leaves the mean alone, so for it the largest serves.
double height_gain(std::span<const ModalState> states, const ComplexMatrix& regulator) {
  double gain = 0;
  const bool by_mean = !states.empty() && states[0].mode == Mode{} && !regulator.col(0).isZero(0);
  for (long p = 0; p < (by_mean ? 1 : std::ssize(states)); ++p)
    gain = std::max(gain, regulator.col(p).norm());
  return states.empty() ? 0 : gain / std::sqrt(regulator.rows());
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
  for (int m = 0; m <= (grid.mirrored() ? grid.max_m() : 0); ++m) h[m].imag(0);
  for (int n = 0; n <= (grid.mirrored() ? grid.max_n() : 0); ++n) {
    for (int m = 1; m <= grid.max_m(); ++m)
      h[grid.index({n, -m})] = n == 0 ? std::conj(h[m]) : h[grid.index({n, m})];
  }
}

}  // namespace stillfilm
