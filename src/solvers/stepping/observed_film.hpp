#pragma once

#include "physics/observation.hpp"
#include "solvers/eigenbasis.hpp"
#include "solvers/residual.hpp"

namespace stillfilm {

/// A film ξ, and its states V ξ, each computed when first asked for.
class ObservedFilm final : public Observation {
 public:
  /// Both must outlive it.
  ObservedFilm(const Eigenbasis& basis, const Residual& residual, int states);

  const Columns& waves() const { return waves_; }
  /// To change it.
  Columns& edit();

  const Spectrum& state(int component) override;
  const Spectrum& flux() override;
  /// Writes q − 2/3, with the part that follows `f` at once.
  void flux(const Spectrum& f, Spectrum& q);

  /// Until the next edit(), shows the film as if `answer` times `change` were added to it, mode by mode. That
  /// is much quicker than adding it. Both must last as long.
  void suppose(ObservedFilm& answer, const Spectrum& change);

 private:
  const Spectrum& own_state(int component);

  const Eigenbasis* basis_;
  const Team* team_;
  Equations* equations_;
  Columns waves_;
  std::vector<Spectrum> states_, supposed_;
  std::vector<bool> current_;
  ObservedFilm* answer_ = nullptr;
  const Spectrum* change_ = nullptr;
  ModeArray for_flux_;
  Spectrum flux_;
};

}  // namespace stillfilm
