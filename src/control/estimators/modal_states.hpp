// A linearised film as independent scalar states, each an eigenvector of one Fourier mode:
//
//     dξ_p/dt = pole_p ξ_p + Σ_i input_p(i) a_i exp(−i (k x_i + l z_i)),   h(mode) = Σ height_p ξ_p.
//
// The film is real, so only the modes of one half plane are held. The states of the mean mode are real.
// Between walls m is not negative, and the waves with n = 0 are real too.
#pragma once

#include <span>
#include <vector>

#include "core/exponential.hpp"
#include "physics/actuators/driven_mode.hpp"
#include "physics/modal_film.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {

struct ModalState {
  /// n > 0, or n = 0 and m ≥ 0.
  Mode mode;
  Complex pole;
  Complex input;  ///< Of the first group of actuators.
  Complex height;
  std::vector<Complex> more_inputs = {};

  Complex input_of(int group) const { return group == 0 ? input : more_inputs[group - 1]; }
  double strongest_input() const;
  bool is_real(const FourierGrid& grid) const {
    return has_real_height(grid, mode) && (mode.m == 0 || pole.imag() == 0);
  }
  static bool has_real_height(const FourierGrid& grid, Mode mode) {
    return mode.n == 0 && (mode.m == 0 || grid.mirrored());
  }
};

/// The modes that ModalStates are drawn from.
std::vector<Mode> half_plane(const FourierGrid& grid);
/// How many modes of the whole plane one of those stands for.
int copies_of(const FourierGrid& grid, Mode mode);

/// One mode of `film` behind these actuators, with only the waves that ModalStates hold.
DrivenMode held_mode(const ModalFilm& film, Mode mode, const ActuatorSet& actuators,
                     std::span<const JetShape> shapes);
/// Its states, in the order of its block.
std::vector<ModalState> modal_states(Mode mode, const DrivenMode& film);

/// The amplitude that a unit of height calls for, under these weights of a PointCoupling.
double height_gain(std::span<const ModalState> states, const ComplexMatrix& regulator);

/// Overwrites `h` with the spectrum of h − 1.
void sum_heights(const FourierGrid& grid, std::span<const ModalState> states, std::span<const Complex> values,
                 Spectrum& h);

}  // namespace stillfilm
