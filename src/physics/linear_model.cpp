#include "physics/linear_model.hpp"

namespace stillfilm {

ModeSystem LinearModel::mode(Complex k, Complex l) const {
  const int n = states();
  ModePencil pencil(n);
  linearise(k, l, pencil);
  ComplexMatrix right(n, n + 2);
  right.leftCols(n) = pencil.stiffness;
  right.col(n) = pencil.wall;
  right.col(n + 1) = pencil.wall_rate;
  if (!pencil.mass.isIdentity(0)) right = solve(std::move(pencil.mass), std::move(right));

  ModeSystem system{right.leftCols(n), right.col(n), pencil.flux, pencil.flux_wall, right.col(n + 1)};
  // h itself never jumps; the solve leaves round-off here.
  system.impulse[0] = 0;
  for (int j = 1; j < n; ++j) {
    system.b += system.a.col(j) * system.impulse[j];
    system.flux_wall += system.flux[j] * system.impulse[j];
  }
  return system;
}

ComplexVector LinearModel::spectrum(Complex k, Complex l) const { return eigenvalues(mode(k, l).a); }

}  // namespace stillfilm
