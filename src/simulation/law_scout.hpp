// A step asks a continuous law only at its ends. That is enough for a linear law, but the user's own may do
// anything in between. So a scout asks it at more times, and keeps a step from passing over what it finds.
#pragma once

#include <optional>
#include <vector>

#include "control/chain.hpp"

namespace stillfilm {

/// It has no memory, and does not allocate.
class LawScout {
 public:
  /// `step` is `simulation.dt`.
  LawScout(const Plant& plant, std::size_t jets, double step);

  /// If the law's answer to this film jumps at `time`, a moment just after it has.
  std::optional<double> jump_at(Chain& chain, double time, Observation& film);

  struct Reach {
    double until;
    double last_moment;  ///< At which to ask the law. It is just before `until` if the law jumps there.
  };
  /// Follows the law's answer to this one film through time. The step that it allows ends on the first jump,
  /// and holds no brief pulse.
  Reach look_ahead(Chain& chain, double time, double until, Observation& film);

  /// Whether the law does something brief as the film goes from `start` to `end`, as when a crest trips it.
  bool passes_over(Chain& chain, double time, double until, Observation& start, Observation& end);

 private:
  using Answer = std::vector<double>;

  void ask(Chain& chain, double time, Observation& film, int slot);
  double change(int slot, int other) const;
  /// Whether the answers from 0 to `last`, which is even, are far from a parabola.
  bool uneven(int last) const;
  std::optional<Reach> jump_between(Chain& chain, double from, double to, Observation& film, int slot);

  FourierGrid grid_;
  double speed_, step_;  // The first is that of long waves along the grid.
  std::vector<Answer> answers_;
  Spectrum h_, q_;
};

}  // namespace stillfilm
