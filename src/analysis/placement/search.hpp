// The search for the layout of a given number of actuators whose closed loop decays fastest.
//
// Layouts are explored on a coarse grid, and the best of each stage confirmed on the case's own. The trials
// follow from the seed alone; the clock only says where their sequence is cut.
#pragma once

#include <atomic>
#include <limits>
#include <map>

#include "analysis/placement/lattices.hpp"
#include "analysis/placement/refine.hpp"
#include "analysis/placement/score.hpp"
#include "core/stopwatch.hpp"
#include "stillfilm/layout.hpp"

namespace stillfilm {

struct Placement {
  std::vector<Point> positions;
  double growth = std::numeric_limits<double>::infinity();
  /// Score::gain on the coarse grid.
  double gain = 1;
};

/// A confirmed layout that beat all before it of its count.
struct Improvement {
  long evaluation;
  double seconds;
  int count;
  double growth;
};

class PlacementSearch {
 public:
  /// Refinement ends early once it reaches the settings' target.
  PlacementSearch(const LawRequest& request, const PlacementSettings& settings, const Monitor& monitor);

  /// Tries the lattices, at least one even if the time is up, and returns best(count).
  const Placement& try_lattices(int count, double until_seconds);
  /// Moves the points freely, from the best so far and from random starts, and returns best(count).
  const Placement& refine(int count, double until_seconds);
  /// The best confirmed layout; it has no positions if there is none.
  const Placement& best(int count) { return best_[count]; }
  /// `gain` as a multiple of that of the best lattice of this count, or 1 if no lattice had a law.
  double gain_ratio(int count, double gain) const;

  double seconds() const { return watch_.seconds(); }
  /// Asking implies stopping: a true answer sets ran_out_of_time().
  bool time_is_up(double until_seconds);
  long evaluations() const { return evaluations_; }
  /// Whether the clock has cut any stage short.
  bool ran_out_of_time() const { return ran_out_; }
  const std::vector<Improvement>& history() const { return history_; }

 private:
  /// A cell of free points, repeated by a lattice.
  struct Trial {
    LatticeShape symmetry;
    std::vector<Point> cell;
    double growth = std::numeric_limits<double>::infinity();
    double gain = 1;
  };

  const LayoutScorer& rough_scorer(int count);
  std::optional<Score> score(const LayoutScorer& scorer, const Trial& trial, double softness,
                             const Monitor& monitor);
  bool reached(int count) {
    return settings_.target_growth && best(count).growth <= *settings_.target_growth;
  }
  /// Improves each trial in place, on all threads, and sorts them best first.
  void descend(std::vector<Trial>& trials, const LayoutScorer& scorer, const Refinement& each_point,
               double softness, double until_seconds);
  std::vector<Trial> random_trials(int count, int round) const;
  /// Scores the first `most` on the case's own grid.
  void confirm(const std::vector<Trial>& trials, std::size_t most, double until_seconds);

  LawRequest request_;
  FourierGrid grid_;
  PlacementSettings settings_;
  const Monitor& monitor_;
  Stopwatch watch_;
  LayoutScorer exact_;
  std::unique_ptr<LayoutScorer> rough_;
  int rough_count_ = 0;
  std::map<int, Placement> best_;
  std::map<int, double> lattice_gains_;
  std::vector<Improvement> history_;
  std::atomic<long> evaluations_ = 0;
  std::atomic<bool> ran_out_ = false;
};

/// The fewest actuators, up to `most`, found to reach the target within `budget` seconds, or else those that
/// came nearest.
int search_for_fewest(PlacementSearch& search, double target, int most, double budget);

}  // namespace stillfilm
