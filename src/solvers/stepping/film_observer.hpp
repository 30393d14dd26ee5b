#pragma once

#include <vector>

#include "physics/equations.hpp"
#include "physics/linear_model.hpp"
#include "physics/observation.hpp"
#include "solvers/stepping/history.hpp"

namespace stillfilm {

/// Shows a law the state x = y − impulse f of a film, now or extrapolated.
class FilmObserver final : public Observation {
 public:
  /// `history` and `equations` must outlive the observer.
  FilmObserver(const FourierGrid& grid, const LinearModel& model, const History& history,
               Equations& equations);

  /// From now on shows the film `ahead` of the history's newest level, by quadratic extrapolation.
  void look(double ahead);

  const Spectrum& state(int component) override;
  const Spectrum& flux() override;

 private:
  void combine_levels(int component, Spectrum& result) const;

  FourierGrid grid_;
  const History& history_;
  Equations& equations_;
  std::vector<Spectrum> impulse_;  // Empty for a component that has none.
  int blowing_;
  History::Weights weights_ = {1};
  std::vector<Spectrum> spectra_;  // The states, then the inputs.
  std::vector<bool> current_;
  ModeArray unforced_;
  Spectrum flux_;
};

}  // namespace stillfilm
