// A continuous law on a periodic film, with the loop cut at the pumps. In each class of modes,
//
//     commands = (G(λ) + F) flows,   flows = shares commands / (1 + lag λ),
//
// where G is the film's answer to the jets as the law reads it, and F the law's gain on the flows themselves.
#pragma once

#include <vector>

#include "analysis/closed_loop/closed_loop.hpp"

namespace stillfilm {

struct OpenLoop {
  /// It leaves out the states that add less than `least_gain` to G.
  OpenLoop(const ModalFilm& film, const FieldLaw& law, const Rig& rig, double least_gain);

  /// The shares are part of its residues, and of F.
  struct ModeClass {
    Mode mode;                ///< Any of it.
    std::vector<Mode> modes;  ///< Those that matter, once for each group,
    std::vector<int> groups;  ///< which this names,
    std::vector<int> ends;    ///< and where the states of each end.
    ComplexVector poles;
    std::vector<double> sizes;  ///< Of each pole's term in G, times its distance.
    ComplexMatrix residues;     ///< Cell point × state.
    ComplexMatrix blown;        ///< Mode × cell point.
    ComplexMatrix on_flows;     ///< F

    /// The commands at the cell's points for a unit of blowing in each mode. G is this times `blown`.
    ComplexMatrix answers(Complex lambda) const;
    /// The poles that add at least `least_gain` to G somewhere on the imaginary axis.
    std::vector<Complex> poles_above(double least_gain) const;
  };

  Complex pumps(Complex lambda) const { return 1.0 / (1.0 + lag * lambda); }
  std::size_t states() const;

  FourierGrid grid;
  Lattice lattice;
  double lag;
  ActuatorSet actuators;
  std::vector<ModeClass> classes;
  double speed = 1;  ///< Above this frequency the loop's gain is less than 1, and falls as one over it.
};

}  // namespace stillfilm
