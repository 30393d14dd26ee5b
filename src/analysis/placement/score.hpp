// The growth that `check` would predict for a layout, with all that does not depend on the layout done once.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "control/laws/law.hpp"

namespace stillfilm {

struct Score {
  double growth = 0;
  /// s log Σ exp(Re λ / s) over the leading eigenvalues. The best layouts have several eigenvalues tied,
  /// where `growth` has a corner that stalls an optimiser, and this has none.
  double smooth = 0;
  /// The rms of gain_h over the domain and the actuators; 1 for a law that has no design.
  double gain = 1;
};

class LayoutScorer {
 public:
  /// A rough scorer does not prove that it has the least damped eigenvalue.
  enum class Accuracy { rough, exact };

  LayoutScorer(LawRequest request, Accuracy accuracy, const Monitor& monitor);

  /// Empty if no law could be designed. `softness` is s relative to the film's rates. Threads may share it.
  std::optional<Score> operator()(const std::vector<Point>& positions, double softness,
                                  const Monitor& monitor) const;
  /// The size of the growth rate with no control.
  double rate() const { return std::abs(open_loop_growth_); }

 private:
  LawRequest request_;
  Accuracy accuracy_;
  ModalFilm film_;
  double open_loop_growth_;
};

/// Between neighbours, among `count` evenly spread points.
inline double mean_spacing(const FourierGrid& grid, int count) {
  return grid.nz() == 1 ? grid.length() / count : std::sqrt(grid.area() / count);
}

/// `plant` with just the waves that decide how well `count` actuators do.
Plant coarsened_for_search(Plant plant, int count);

}  // namespace stillfilm
