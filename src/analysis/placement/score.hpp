// The growth that `check` would predict for a layout, with all that does not depend on the layout done once.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "stillfilm/case.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

class ModalFilm;
class PeriodicSystem;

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

  LayoutScorer(const Case& c, Accuracy accuracy, const Monitor& monitor);
  ~LayoutScorer();

  /// Empty if no law could be designed. `softness` is s relative to the film's rates. Threads may share it.
  std::optional<Score> operator()(const std::vector<Point>& positions, double softness,
                                  const Monitor& monitor) const;
  /// The size of the growth rate with no control.
  double rate() const { return std::abs(open_loop_growth_); }

 private:
  Case case_;
  Accuracy accuracy_;
  std::unique_ptr<ModalFilm> film_;
  std::unique_ptr<PeriodicSystem> design_system_;
  double open_loop_growth_;
};

/// `c` with its actuators at `positions`.
Case with_actuators(Case c, std::vector<Point> positions);

/// `c` on a grid with just the waves that decide how well `count` actuators do.
Case coarsened_for_search(Case c, int count);

}  // namespace stillfilm
