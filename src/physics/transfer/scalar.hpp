// Heat and a solute obey one equation. It is stated for the deficit θ = 1 − T or 1 − c:
//
//     Pe (θ_t + u·∇θ) = ∇²θ.
//
// θ is 0 on the side that drives the transfer, and 1 in fresh liquid. So it keeps all its digits as the film
// saturates.
#pragma once

#include <string_view>
#include <vector>

#include "stillfilm/film.hpp"
#include "stillfilm/flow.hpp"

namespace stillfilm {

/// The words for one of the two.
struct ScalarKind {
  std::string_view section, field, number;
  CarriedField FilmFlow::*values;
};

inline constexpr ScalarKind heat_kind = {"heat", "temperature", "nusselt", &FilmFlow::temperature};
inline constexpr ScalarKind solute_kind = {"solute", "concentration", "sherwood", &FilmFlow::concentration};

struct Scalar {
  const ScalarKind* kind;
  double peclet;
  /// Whether the wall holds θ = 0. If not, it is tight and the surface does so.
  bool from_wall;
  /// ∂θ/∂n = −biot (θ − at_surface()). It may be infinite.
  double biot;
  /// Whether liquid enters with the flat film's steady profile. If not, it is fresh.
  bool enters_developed = false;
  Cells cells = {};

  double at_surface() const { return from_wall ? 1 : 0; }
  /// Whether the film ends up like its driving side. If not, heat passes through it for ever.
  bool saturates() const { return !from_wall || biot == 0; }
  /// θ/s in a flat film of this thickness, far from its inlet.
  double steady_slope(double thickness = 1) const {
    return saturates() ? 0 : 1 / (1 + 1 / (biot * thickness));
  }
};

// Each needs the film to have that section.
double prandtl_of(const Film& film);
double schmidt_of(const Film& film);

/// 0 for a film without heat.
double marangoni_of(const Film& film);
/// The wall's temperature less the gas's, in K. 0 unless both are given.
double temperature_drop(const Film& film);

/// The same numbers, with no real liquid behind them.
Film without_liquid(Film film);

/// Heat comes first. Their cells are as the film gives them, and so may be "auto".
std::vector<Scalar> scalars_of(const Film& film);

}  // namespace stillfilm
