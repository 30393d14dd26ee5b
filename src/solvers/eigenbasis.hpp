// A film as a sum of the flat film's own waves, the eigenvectors V of each Fourier mode. With the inputs f
// and y = V (ξ + Σ jump f), every model reads
//
//     dξ/dt = pole ξ + Σ input f + g,   F = mass V g,
//
// where the remainder g is all that is nonlinear, and F is the residual of a film that lacks g.
#pragma once

#include "core/team.hpp"
#include "physics/linear_model.hpp"
#include "solvers/folding.hpp"

namespace stillfilm {

class Eigenbasis {
 public:
  /// What belongs to one wave of each of two modes.
  struct Wave {
    Pack pole;
    Pack height;  ///< |h|² of its eigenvector, twice.
  };
  /// How one input drives them.
  struct Coupling {
    Pack input, jump;
  };

  /// Each eigenvector has unit length once its states are multiplied by their scales. Only an `invertible`
  /// basis can add_states().
  Eigenbasis(const LinearModel& model, const FourierGrid& grid, bool invertible);

  const FourierGrid& grid() const { return grid_; }
  /// The leading states of the model, each with a wave. A two-dimensional film leaves out the flow across the
  /// slope.
  int states() const { return states_; }
  int packs() const { return Folding::packs(grid_); }
  int sides() const { return Folding::sides(grid_); }
  /// The largest |m| of a wave that grows.
  int widest_growth() const { return widest_growth_; }

  /// For ξ and its like: [n][pack][side][wave].
  Columns coordinates() const { return {grid_, packs() * sides() * states_}; }
  /// For `count` numbers that the two sides share: [n][pack][wave][number].
  Columns coefficients(int count = 1) const { return {grid_, packs() * states_ * count}; }
  /// [pack][wave]
  const Wave* waves(int n) const { return &waves_[first_wave(n)]; }
  const Coupling* couplings(int input, int n) const { return &inputs_[input].couplings[first_wave(n)]; }

  struct OfMode {
    ComplexVector poles;
    ComplexMatrix vectors, projector;  ///< V and (mass V)⁻¹.
  };
  /// For m ≥ 0.
  OfMode of_mode(Mode mode) const;
  /// Into an array that is laid out as [n][pack][row][column].
  void set_matrix(Columns& all, Mode mode, const ComplexMatrix& matrix) const;

  // These take column n, the first two of a grid that may have fewer points in z, and `scratch` of 8 states()
  // Packs.

  /// Sets the states of y and of dy/dt to V (state + share) and V (rate + slope share).
  void expand_column(int n, const FourierGrid& onto, const Pack* state, const Pack* rate, const Pack* slope,
                     const Pack* share, Pack* scratch, Pack* y, Pack* y_t) const;
  /// Sets `remainder` to −gain (mass V)⁻¹ residual. `projectors` may take the place of that inverse.
  void project_column(int n, const FourierGrid& from, const Pack* residual, const Pack* gain, Pack* scratch,
                      Pack* remainder, const Columns* projectors = nullptr) const;
  /// Sets the states of y to V ξ.
  void get_states(int n, const Pack* xi, Pack* scratch, Pack* y) const;
  /// Adds V⁻¹ y to ξ.
  void add_states(int n, const Pack* y, Pack* scratch, Pack* xi) const;

  /// One state of V ξ.
  void expand(int state, const Columns& xi, const Team& team, Spectrum& out) const;
  /// Adds V jump f, which makes it an unknown of the model.
  void add_jump(int state, int input, const Spectrum& f, Spectrum& out) const;
  /// The ξ of a film with its inputs. It is slow, and allocates.
  Columns coordinates_of(const ModeArray& film) const;

 private:
  static constexpr int leading = 3;

  struct Drive {
    AlignedVector<Coupling> couplings;
    std::vector<Spectrum> impulses;  // V jump, for each state.
  };

  std::size_t first_wave(int n) const { return std::size_t{1} * n * packs() * states_; }
  void add_mode(const LinearModel& model, Mode mode);
  void add_drive(Drive& drive, Mode mode, const ModeSystem& system, const ComplexMatrix& inverted) const;
  void fold(const Folding& folding, int pack, const Pack* y, int stride, Pack* folded) const;
  void unfold(const Folding& folding, int pack, const Pack* folded, int stride, Pack* y) const;
  void multiply_sides(const Pack* matrix, const Pack* in, Pack* out) const;
  const Pack* matrix(const Columns& all, int n, int pack) const { return all[n] + pack * states_ * states_; }

  FourierGrid grid_;
  int states_;
  std::vector<double> parities_;
  AlignedVector<Wave> waves_;
  std::vector<Drive> inputs_;
  Columns vectors_, projectors_;  // V and (mass V)⁻¹: [n][pack][row][column]
  Columns inverses_;              // V⁻¹, if it is needed.
  Columns leading_rows_;          // The rows of V that every step reads, side by side: [n][row][pack][column]
  int widest_growth_ = 0;
};

}  // namespace stillfilm
