// A linearised film on its grid, with every Fourier mode diagonalised. It does not depend on the
// layout or the law, so one serves many.
#pragma once

#include <memory>
#include <vector>

#include "linalg/low_rank/modal_loop.hpp"
#include "physics/linear_model.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct FilmMode {
  ModeSystem system;
  /// Of system.a.
  ModalBlock block;
  ComplexMatrix b, d;  ///< Those of the system, with a column for each input.
};

/// Without its block.
FilmMode film_mode(const ModePencil& pencil);

class ModalFilm {
 public:
  explicit ModalFilm(const Plant& plant, const Monitor& monitor = {});

  /// In bytes, at least.
  static double memory(const Plant& plant);

  const FourierGrid& grid() const { return grid_; }
  /// For a mode of any signs that the grid holds.
  FilmMode operator()(Mode mode) const;

  /// The least damped eigenvalues without feedback, but for the 0 of the mean thickness, which is conserved.
  std::vector<LoopEigenvalue> open_loop(std::size_t count) const;
  /// With n, m ≥ 0, fastest first.
  std::vector<Mode> unstable_modes() const;
  /// The largest among them, and at least that of the longest wave downhill.
  double growing_wavenumber() const;
  /// The unstable modes just outside the grid.
  std::vector<Mode> unstable_beyond_grid() const;

 private:
  Mode mode_at(int index) const { return {index / (grid_.max_m() + 1), index % (grid_.max_m() + 1)}; }
  const FilmMode& stored(Mode mode) const {
    return modes_[std::abs(mode.n) * (grid_.max_m() + 1) + std::abs(mode.m)];
  }

  FourierGrid grid_;
  std::unique_ptr<LinearModel> model_;
  std::vector<FilmMode> modes_;  // n, m ≥ 0
};

}  // namespace stillfilm
