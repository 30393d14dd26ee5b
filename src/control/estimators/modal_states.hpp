// A linearised film as independent scalar states, each an eigenvector of one Fourier mode:
//
//     dξ_p/dt = pole_p ξ_p + input_p Σ_i a_i exp(−i (k x_i + l z_i)),   h(mode) = Σ height_p ξ_p.
//
// The film is real, so only the modes of one half plane are held. The states of the mean mode are real.
#pragma once

#include <span>
#include <vector>

#include "core/exponential.hpp"
#include "physics/modal_film.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {

struct ModalState {
  /// n > 0, or n = 0 and m ≥ 0.
  Mode mode;
  Complex pole;
  Complex input;
  Complex height;

  /// How many states of the whole plane this one stands for.
  int multiplicity() const { return mode == Mode{} ? 1 : 2; }
};

/// The modes that ModalStates are drawn from.
std::vector<Mode> half_plane(const FourierGrid& grid);

/// The states of one mode, in the order of its block. `shape` is the actuators' Fourier coefficient.
std::vector<ModalState> modal_states(Mode mode, const FilmMode& film, double shape);

/// The exact change of the states while the amplitudes are held for `duration`.
class Hold {
 public:
  Hold(const FourierGrid& grid, std::span<const ModalState> states, double duration);

  /// `forcing` is the amplitudes as spread by a PointSeries on the same grid.
  void advance(std::span<Complex> values, const Spectrum& forcing) const;

 private:
  struct Factors {
    Complex transition;
    Complex input;
    int slot;
  };
  std::vector<Factors> factors_;
  std::vector<int> real_states_;
};

/// Overwrites `h` with the spectrum of h − 1.
void sum_heights(const FourierGrid& grid, std::span<const ModalState> states, std::span<const Complex> values,
                 Spectrum& h);

}  // namespace stillfilm
