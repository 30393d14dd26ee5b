#include "solvers/stepping/film_observer.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/threads.hpp"

namespace stillfilm {
namespace {

std::vector<Spectrum> impulse_spectra(const FourierGrid& grid, const LinearModel& model) {
  std::vector<Spectrum> impulse(model.states());
  if (model.mode(1, 1).impulse.isZero(0)) return impulse;
  std::fill(impulse.begin() + 1, impulse.end(), Spectrum(grid.spectrum_size()));
  parallel_for(column_count(grid), [&](int n) {
    for (int m = 0; m <= grid.max_m(); ++m) {
      const ComplexVector jump = model.mode(grid.k(n), grid.l(m)).impulse;
      for (int i = 1; i < model.states(); ++i) {
        impulse[i][grid.index({n, -m})] = jump[i] * static_cast<double>(model.parity(i));
        impulse[i][grid.index({n, m})] = jump[i];
      }
    }
  });
  return impulse;
}

}  // namespace

FilmObserver::FilmObserver(const FourierGrid& grid, const LinearModel& model, const History& history,
                           Equations& equations)
    : grid_(grid),
      history_(history),
      equations_(equations),
      impulse_(impulse_spectra(grid, model)),
      blowing_(model.layout().find("f")),
      spectra_(model.layout().components(), Spectrum(grid.spectrum_size())),
      current_(spectra_.size()),
      unforced_(grid, model.layout().components()),
      flux_(grid.spectrum_size()) {}

void FilmObserver::look(double ahead) {
  weights_ = history_.extrapolation(ahead);
  std::fill(current_.begin(), current_.end(), false);
}

void FilmObserver::combine_levels(int component, Spectrum& result) const {
  std::fill(result.begin(), result.end(), 0);
  vectorised([&] {
    const int length = 2 * grid_.nz();
    for (int i = 0; i < history_.known(); ++i) {
      const double weight = weights_[i];
      if (weight == 0) continue;
      for (int n = 0; n <= grid_.max_n(); ++n) {
        const auto* level = reinterpret_cast<const double*>(history_.level(i).modes(n, component));
        auto* total = reinterpret_cast<double*>(&result[n * grid_.nz()]);
#pragma omp simd
        for (int j = 0; j < length; ++j) total[j] += weight * level[j];
      }
    }
  });
}

const Spectrum& FilmObserver::state(int component) {
  if (component < 0 || component >= impulse_.size()) throw std::out_of_range("the model has no such state");
  const auto refresh = [&](int i) {
    if (!current_[i]) combine_levels(i, spectra_[i]);
    current_[i] = true;
  };
  Spectrum& x = spectra_[component];
  if (current_[component]) return x;
  refresh(component);
  if (const Spectrum& impulse = impulse_[component]; !impulse.empty()) {
    refresh(blowing_);
    for (int i = 0; i < x.size(); ++i) x[i] -= impulse[i] * spectra_[blowing_][i];
  }
  return x;
}

const Spectrum& FilmObserver::flux() {
  for (int i = 0; i < equations_.flux_components(); ++i) unforced_.set(i, state(i));
  equations_.flux(unforced_, flux_);
  return flux_;
}

}  // namespace stillfilm
