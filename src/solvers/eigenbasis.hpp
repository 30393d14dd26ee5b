// A film as a sum of the flat film's own waves, the eigenvectors V of each Fourier mode. With the inputs f
// and y = V (ξ + Σ jump f), every model reads
//
//     dξ/dt = pole ξ + Σ input f + g,   F = mass V g,
//
// where the remainder g is all that is nonlinear, and F is the residual of a film that lacks g.
#pragma once

#include "physics/linear_model.hpp"
#include "solvers/folding.hpp"

namespace stillfilm {

class Eigenbasis {
 public:
  /// What belongs to one wave of each lane.
  struct Wave {
    ComplexPack pole;
    Pack height;  ///< |h|² of its eigenvector.
  };
  /// How one input drives them.
  struct Coupling {
    ComplexPack input, jump;
  };
  /// A matrix that only steers the iteration needs few digits: [column][m][row][entry].
  using Projectors = ColumnsOf<ShortComplexPack>;

  /// Each eigenvector has unit length once its states are multiplied by their scales. Only an `invertible`
  /// basis can add_states().
  Eigenbasis(const LinearModel& model, const FourierGrid& grid, bool invertible);

  const FourierGrid& grid() const { return grid_; }
  /// The leading states of the model, each with a wave. A two-dimensional film leaves out the flow across the
  /// slope.
  int states() const { return states_; }
  int pairs() const { return Folding::pairs(grid_); }
  int sides() const { return Folding::sides(grid_); }
  /// The largest |m| of a wave that grows.
  int widest_growth() const { return widest_growth_; }

  /// For ξ and its like: [column][m][side][wave].
  Columns coordinates() const { return {grid_, pairs() * sides() * states_}; }
  /// For what the two sides share: [column][m][wave].
  template <class T = ComplexPack>
  ColumnsOf<T> coefficients(int count = 1) const {
    return {grid_, pairs() * states_ * count};
  }
  const Wave* waves(int column) const { return waves_[column]; }
  const Coupling* couplings(int input, int column) const { return inputs_[input].couplings[column]; }

  struct OfMode {
    ComplexVector poles;
    ComplexMatrix vectors, projector;  ///< V and (mass V)⁻¹.
  };
  /// For m ≥ 0.
  OfMode of_mode(Mode mode) const;
  template <class Entry>
  void set_matrix(ColumnsOf<Entry>& all, Mode mode, const ComplexMatrix& matrix) const {
    Entry* entry = all[column_of(grid_, mode.n)] + mode.m * states_ * states_;
    for (int i = 0; i < states_; ++i) {
      for (int j = 0; j < states_; ++j) entry++->set(mode.n % lanes, matrix(i, j));
    }
  }

  // These take one column, the first two of a grid that may have fewer points in z.

  /// What each worker must give them.
  WorkerScratch<ComplexPack> new_scratch(int workers) const { return {workers, std::size_t{8} * states_}; }

  /// In the eigenbasis a film is state + share, and its time derivative rate + slope share.
  struct Film {
    const ComplexPack *state, *rate, *slope, *share;
  };
  /// Sets the states of y and of dy/dt.
  void expand_column(int column, const FourierGrid& onto, const Film& film, ComplexPack* scratch, Column y,
                     Column y_t) const;
  /// Sets `remainder` to −gain (mass V)⁻¹ residual. With other `projectors` in place of that inverse, adds to
  /// it.
  void project_column(int column, const FourierGrid& from, ConstColumn residual, const ComplexPack* gain,
                      ComplexPack* scratch, ComplexPack* remainder,
                      const Projectors* projectors = nullptr) const;
  /// Sets the states of y to V ξ.
  void get_states(int column, const ComplexPack* xi, ComplexPack* scratch, Column y) const;
  /// Adds V⁻¹ y to ξ.
  void add_states(int column, ConstColumn y, ComplexPack* scratch, ComplexPack* xi) const;
  /// One state of V ξ.
  void get_state(int state, int column, const ComplexPack* xi, ComplexPack* slots) const;
  /// Adds V jump f, which makes it an unknown of the model.
  void add_jump(int state, int input, int column, const ComplexPack* f, ComplexPack* slots) const;
  /// Whether that adds anything.
  bool jumps_with(int state, int input) const { return state < states_ && inputs_[input].moved[state]; }

  /// The ξ of a film with its inputs. It is slow, and allocates.
  Columns coordinates_of(const ModeArray& film) const;

 private:
  struct Drive {
    ColumnsOf<Coupling> couplings;
    Columns impulses;  // V jump: [column][state][m]
    std::vector<bool> moved;
  };

  void add_mode(const LinearModel& model, Mode mode);
  void add_drive(Drive& drive, Mode mode, const ModeSystem& system, const ComplexMatrix& inverted) const;
  void fold(const Folding& folding, int m, ConstColumn y, ComplexPack* folded) const;
  void unfold(const Folding& folding, int m, const ComplexPack* folded, Column y) const;
  template <class Entry>
  const Entry* matrix(const ColumnsOf<Entry>& all, int column, int m) const {
    return all[column] + m * states_ * states_;
  }

  FourierGrid grid_;
  int states_;
  std::vector<double> parities_;
  ColumnsOf<Wave> waves_;
  std::vector<Drive> inputs_;
  Columns vectors_;        // V: [column][m][row][entry]
  Projectors projectors_;  // (mass V)⁻¹
  Columns inverses_;       // V⁻¹, if it is needed.
  Columns heights_;        // The first rows of V, side by side, since every step reads them.
  int widest_growth_ = 0;
};

}  // namespace stillfilm
