// The surface's own wave at many real frequencies, with its shape and with how forces feed it. Of all the
// roots k of the pencil T(k) y = (−iω mass − stiffness) y, it alone is left far behind a source.
#pragma once

#include "physics/plate/spatial_waves.hpp"

namespace stillfilm {

/// With h = A(x) exp(i (l z − ω t)) and terms N added to the equations,  dA/dx = i k A + receptivity N.
struct SurfaceMode {
  Complex k;
  ComplexVector shape;  ///< The unknowns, for a unit of h.
  ComplexRow receptivity;
  ComplexRow launch;  ///< For each input, the step in A where it has an integral of 1 at one x.
  /// What the other roots, which die away within a few thicknesses, add about that unit; summed over x.
  ComplexMatrix near_field = {};
};

/// T at one wavenumber.
ComplexMatrix pencil_at(const LinearModel& model, Complex k, double l, double frequency);

/// At the frequencies spacing, 2 spacing, … . An entry is empty where the wave cannot be followed.
std::vector<std::optional<SurfaceMode>> surface_modes(const Plant& plant, double l, double spacing,
                                                      int count);

}  // namespace stillfilm
