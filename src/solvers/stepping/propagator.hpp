// One step of dξ/dt = pole ξ + Σ input f + g, which is exact but for g.
//
// In a frame that moves with the waves, g is taken to be its mean over the step, plus a slope that the last
// step's mean suggests. The mean is found by solving the equations for the mean of the film over the step: an
// exponential Galerkin method, of second order. A small wave, a jump in f and a steady travelling wave all
// pass without error, however long the step.
#pragma once

#include "solvers/stepping/implicit_solver.hpp"
#include "solvers/stepping/input_signal.hpp"
#include "solvers/stepping/phi_functions.hpp"

namespace stillfilm {

/// Workers may take different columns at once.
class Propagator {
 public:
  /// Both must outlive it.
  Propagator(const Eigenbasis& basis, const std::vector<InputSignal>& inputs);

  struct Step {
    double dt;
    double speed;  ///< Of the frame.
    double slope;  ///< The change of g through the step, over its change since the last one.
    double lag;    ///< From the middle of the last step to the middle of this one.
  };
  void begin(const Step& step) { step_ = step; }
  const Step& step() const { return step_; }
  void forget_tables() {
    moving_ = new_table();
    resting_ = new_table();
  }

  /// It must come before the others in each step.
  void prepare_column(int column);
  /// States the problem for the mean film, from ξ at the start, a guess of g, and the last step's g.
  void pose_column(int column, const ComplexPack* start, const ComplexPack* guess, const ComplexPack* earlier,
                   MeanFilm& mean);
  /// Reads g from the solved problem.
  void read_remainder(int column, const MeanFilm& mean, ComplexPack* remainder) const;
  /// Writes ξ at the end.
  void finish_column(int column, const ComplexPack* start, const ComplexPack* remainder,
                     const ComplexPack* earlier, ComplexPack* end) const;
  /// Writes how ξ at the end answers a unit of an input's change.
  void answer_column(int input, int column, ComplexPack* answer);
  /// Adds that answer times the change.
  void steer_column(int input, int column, const ComplexPack* answer, ComplexPack* end) const;

 private:
  /// The φ of pole dt in a frame, for the step that they were last computed for.
  struct Table {
    ColumnsOf<Phi> values;
    std::vector<std::array<double, 2>> steps;  // The dt and the speed of each column.
  };
  Table new_table() const;
  void refresh(Table& table, int column, double speed);
  const Phi* at_rest(int column) const { return (step_.speed == 0 ? moving_ : resting_).values[column]; }
  void average_input(int input, int column, MeanFilm& mean);
  void pose_input(int input, int column, int m, MeanFilm& mean) const;
  void finish_input(int input, int column, int m, ComplexPack* end) const;

  const Eigenbasis& basis_;
  const std::vector<InputSignal>& inputs_;
  Step step_ = {};
  Table moving_, resting_;
  ModeArray f_slopes_;  // A component for each input.
};

}  // namespace stillfilm
