#include "physics/modal_film.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "linalg/low_rank/rightmost.hpp"

namespace stillfilm {

FilmMode film_mode(const ModePencil& pencil) {
  FilmMode mode{system_of(pencil), {}, pencil.input, pencil.feedthrough};
  for (int i = 0; i < mode.b.cols(); ++i) {
    const ModeSystem system = i == 0 ? mode.system : system_of(pencil, i);
    mode.b.col(i) = system.b;
    mode.d.col(i) = system.d;
  }
  return mode;
}

ModalFilm::ModalFilm(const Plant& plant, const Monitor& monitor)
    : grid_(plant.grid), model_(plant.linear()), modes_((grid_.max_n() + 1) * (grid_.max_m() + 1)) {
  parallel_for(static_cast<int>(modes_.size()), monitor, [&](int i, const Monitor&) {
    modes_[i] = film_mode(model_->pencil(grid_.k(mode_at(i).n), grid_.l(mode_at(i).m)));
    modes_[i].block = diagonalise_mode(modes_[i].system.a, mode_at(i));
  });
}

double ModalFilm::memory(const Plant& plant) {
  return 0.5 * plant.grid.field_size() * std::pow(plant.layout().states(), 2) * sizeof(Complex);
}

FilmMode ModalFilm::operator()(Mode mode) const {
  FilmMode result = stored(mode);
  auto& [system, block, b, d] = result;
  if (mode.n < 0) {
    for (ComplexMatrix* matrix : {&system.a, &system.c, &block.vectors, &block.inverse, &b, &d})
      *matrix = matrix->conjugate();
    for (ComplexVector* vector : {&system.b, &system.d, &system.impulse, &block.poles})
      *vector = vector->conjugate();
  }
  // Conjugating has turned m round as well.
  if ((mode.n < 0 ? -mode.m : mode.m) >= 0) return result;
  for (int s = 0; s < model_->states(); ++s) {
    if (model_->parity(s) > 0) continue;
    system.a.row(s) *= -1;
    system.a.col(s) *= -1;
    system.b[s] *= -1;
    b.row(s) *= -1;
    system.impulse[s] *= -1;
    system.c.col(s) *= -1;
    block.vectors.row(s) *= -1;
    block.inverse.col(s) *= -1;
  }
  for (int i = 0; i < output_count; ++i) {
    system.c.row(i) *= parity_of(Observable(i));
    system.d[i] *= parity_of(Observable(i));
    d.row(i) *= parity_of(Observable(i));
  }
  return result;
}

std::vector<LoopEigenvalue> ModalFilm::open_loop(std::size_t count) const {
  std::vector<LoopEigenvalue> result;
  for (int i = 0; i < modes_.size(); ++i) {
    const ComplexVector& poles = modes_[i].block.poles;
    for (int p = i == 0 ? 1 : 0; p < poles.size(); ++p) {
      // A conjugate pair is listed once.
      result.push_back({{poles[p].real(), -std::abs(poles[p].imag())}, mode_at(i)});
    }
  }
  keep_least_damped(result, count);
  return result;
}

std::vector<Mode> ModalFilm::unstable_modes() const {
  const auto growth = [this](Mode mode) { return stored(mode).block.poles[0].real(); };
  std::vector<Mode> result;
  for (int i = 0; i < modes_.size(); ++i) {
    if (growth(mode_at(i)) > neutral_growth) result.push_back(mode_at(i));
  }
  std::ranges::stable_sort(result, std::greater{}, growth);
  return result;
}

double ModalFilm::growing_wavenumber() const {
  double largest = grid().k(1);
  for (const Mode mode : unstable_modes()) largest = std::max(largest, grid().wavenumber(mode));
  return largest;
}

std::vector<Mode> ModalFilm::unstable_beyond_grid() const {
  std::vector<Mode> rim;
  for (int m = 0; m <= grid_.max_m(); ++m) rim.push_back({grid_.max_n() + 1, m});
  for (int n = 0; n <= grid_.max_n() && grid_.nz() > 1; ++n) rim.push_back({n, grid_.max_m() + 1});
  std::erase_if(rim, [this](Mode mode) {
    return model_->spectrum(grid_.k(mode.n), grid_.l(mode.m))[0].real() <= neutral_growth;
  });
  return rim;
}

}  // namespace stillfilm
