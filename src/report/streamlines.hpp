// Streamlines of a slice of the film along x, in the frame in which its waves stand still.
#pragma once

#include <optional>

#include "report/figure.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

struct Streamlines {
  double speed = 0;  ///< Of the frame.
  double z = 0;      ///< Of the slice, which goes through the highest crest.
  Curve surface;
  std::vector<Curve> lines;  ///< Of y against x.
};

/// `flow` must hold the velocity.
Streamlines trace_streamlines(const Surface& height, const FilmFlow& flow);

}  // namespace stillfilm::report
