// Whether a continuous law that is stable stays so on a changed rig, by Nyquist's criterion. With G the
// film's answer to the jets as the law reads it, and F the law's gain on the pumps' flows,
//
//     D(λ) = I − strength (exp(−λ delay) G(λ) + F) / (1 + lag λ).
//
// The changed loop is stable if det D, over that of the unchanged one, does not wind round zero along the
// imaginary axis. That takes a few small determinants, where its eigenvalues would take seconds.
#pragma once

#include <vector>

#include "analysis/closed_loop/closed_loop.hpp"
#include "analysis/robustness/rig_change.hpp"

namespace stillfilm {

class NyquistTest {
 public:
  /// It leaves out the states that add less than `least_gain` to G.
  NyquistTest(const ModalFilm& film, const FieldLaw& law, const Rig& rig, double least_gain);

  /// It heeds the strength, the delay, the lag and the jets' positions. Threads may share it.
  bool stays_stable(const RigChange& change) const;

 private:
  struct ModeClass {
    Mode mode;                // Any of it.
    std::vector<Mode> modes;  // Those that matter,
    std::vector<int> ends;    // and where the states of each end.
    ComplexVector poles;
    ComplexMatrix residues;  // Cell point × state.
    ComplexMatrix blown;     // Mode × cell point.
    ComplexMatrix on_flows;
  };

  static ComplexMatrix answers(const ModeClass& of, Complex lambda);
  Complex log_difference(const ModeClass& of, const ComplexMatrix& film, Complex lambda,
                         const RigChange& change) const;
  ComplexMatrix blown_from(const ModeClass& of, const std::vector<Point>& jets) const;
  bool class_stays_stable(const ModeClass& of, const RigChange& change) const;
  bool whole_stays_stable(const RigChange& change) const;
  double last_frequency(const RigChange& change) const;

  FourierGrid grid_;
  Lattice lattice_;
  double lag_;
  ComplexVector shares_;  // By cell point.
  std::vector<ModeClass> classes_;
  double speed_ = 1;  // Above this frequency G is less than 1.
};

}  // namespace stillfilm
