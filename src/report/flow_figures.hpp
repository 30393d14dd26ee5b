// Pictures of the inside of a film.
#pragma once

#include "report/figure.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// Streamlines and the shear at the wall, as far as the frames hold them: of the last free film, and at the
/// end.
std::vector<Figure> flow_figures(const StoredResult& result, const StoredFrames& frames);

}  // namespace stillfilm::report
