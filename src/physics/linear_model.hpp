// A model linearised about the flat film, one Fourier mode exp(i (k x + l z)) at a time. Dual numbers take it
// from the model's kernel, as a polynomial in ik and il.
#pragma once

#include <vector>

#include "linalg/dense.hpp"
#include "linalg/small_eigensystem.hpp"
#include "physics/model.hpp"

namespace stillfilm {

/// In the unknowns y of the model, of which the first is h, and its inputs f:
///
///     mass dy/dt = stiffness y + input f + input_rate df/dt,   outputs = output y + feedthrough f
struct ModePencil {
  ComplexMatrix mass, stiffness;
  ComplexMatrix input, input_rate;
  ComplexMatrix output, feedthrough;

  /// Without the later states.
  ModePencil leading(int states) const;
};

/// Under one input f:   dx/dt = a x + b f,   outputs = c x + d f.
/// x = y − impulse f stays continuous when f jumps, and x[0] is h.
struct ModeSystem {
  ComplexMatrix a;
  ComplexVector b;
  ComplexMatrix c;
  ComplexVector d;
  ComplexVector impulse;

  auto row_of(Observable output) const { return c.row(static_cast<int>(output)); }
};

ModeSystem system_of(const ModePencil& pencil, int input = 0);

/// At n = 0 waves grow equally fast in pairs, and stored states have them in LAPACK's order.
inline ModalBlock diagonalise_mode(const ComplexMatrix& a, Mode mode) {
  return mode.n == 0 ? diagonalise(a) : diagonalise_small(a);
}

class LinearModel {
 public:
  /// `film` has the states and inputs of another uniform film to take the derivative on. It need not be
  /// steady.
  explicit LinearModel(const Kernel& kernel, const std::vector<double>& film = {});

  const StateLayout& layout() const { return layout_; }
  int states() const { return layout_.states(); }
  /// With S = diag(parity), the mode (k, −l) has S a S and S b. The mode (−k, −l) has the conjugates of a and
  /// b.
  int parity(int state) const { return parities_[state]; }

  ModePencil pencil(Complex k, Complex l) const;
  ModeSystem mode(Complex k, Complex l, int input = 0) const { return system_of(pencil(k, l), input); }
  /// The eigenvalues λ of exp(λ t + i (k x + l z)), least damped first.
  ComplexVector spectrum(Complex k, Complex l) const;

 private:
  /// The equation or output `row` holds weight (ik)^x (il)^z times a component or its rate.
  struct Coefficient {
    int row, column;
    int x, z;
    double weight;
  };

  StateLayout layout_;
  std::vector<int> parities_;
  std::vector<Coefficient> coefficients_;  // The columns of the rates follow those of the components.
  int orders_ = 1;                         // More than any derivative's.
};

}  // namespace stillfilm
