// The remainders g of the last few steps, from which the next is guessed, and by whose smoothness the error
// of a step is judged. They also choose its frame: at rest, or moving with the waves.
#pragma once

#include <algorithm>

#include "solvers/stepping/error_control.hpp"
#include "solvers/stepping/propagator.hpp"

namespace stillfilm {

/// Workers may take different columns at once.
class Remainders {
 public:
  /// Both must outlive it.
  Remainders(const Eigenbasis& basis, const std::vector<InputSignal>& inputs);

  void restart();
  double last_step() const { return steps_[0]; }

  /// A `thin` film gets no slope, which would be unstable there.
  Propagator::Step begin(double dt, bool thin);
  /// Whether the last steps differ in having a jump of f, so that g is not smooth from one to the next.
  bool rough() const { return jumps_ != (jumps() ? 7U : 0U); }

  /// This step's g, and the last one's.
  ComplexPack* current(int column) { return levels_[0][column]; }
  const ComplexPack* earlier(int column) const { return levels_[1][column]; }

  /// Extrapolates g in the first `pairs` of the column, and clears the rest.
  void guess_column(int column, int pairs);
  void judge_column(int column, const MeanFilm& mean, const Allowance& allowance, double wave_speed);
  /// Adds the error of the inputs that a law has steered.
  void judge_law(int column, const MeanFilm& mean, const Allowance& allowance);
  /// The rms error in h, with each wave's share divided by its allowance.
  double weighted_error() const;
  void accept(double wave_speed);

  void save(NamedArrays& arrays) const;
  void restore(const NamedArrays& arrays);

 private:
  static constexpr int depth = 3;

  /// Squared norms over a column.
  struct alignas(cache_line) Sums {
    std::array<double, depth + 1> miss;  // Of the extrapolation through 0, 1, … levels.
    double error;
    double here, there;  // The change since the last step, in this frame and in the other.
  };

  Sums total() const;
  bool jumps() const { return std::ranges::any_of(inputs_, &InputSignal::jumps); }

  const Eigenbasis& basis_;
  const std::vector<InputSignal>& inputs_;
  std::vector<Columns> levels_;  // This step, and then the last few.
  std::array<double, depth> steps_ = {};
  unsigned jumps_ = 0;  // A bit for each of the last three steps, newest first, if it had a jump.
  int order_ = 0;       // How many levels the best extrapolation took.
  double speed_ = 0;

  // The step under way.
  Propagator::Step step_ = {};
  std::array<double, depth> lags_ = {};
  std::array<std::array<double, depth>, depth + 1> weights_ = {};  // [order][level]
  ModeArray law_errors_;
  std::vector<Sums> sums_;
};

}  // namespace stillfilm
