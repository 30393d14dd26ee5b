#include "physics/linear_model.hpp"

namespace stillfilm {

ModeSystem system_of(const ModePencil& pencil) {
  const int n = static_cast<int>(pencil.wall.size());
  ComplexMatrix right(n, n + 2);
  right.leftCols(n) = pencil.stiffness;
  right.col(n) = pencil.wall;
  right.col(n + 1) = pencil.wall_rate;
  if (!pencil.mass.isIdentity(0)) right = solve(pencil.mass, std::move(right));

  ModeSystem system{right.leftCols(n), right.col(n), pencil.flux, pencil.flux_wall, right.col(n + 1)};
  // h itself never jumps; the solve leaves round-off here.
  system.impulse[0] = 0;
  for (int j = 1; j < n; ++j) {
    system.b += system.a.col(j) * system.impulse[j];
    system.flux_wall += system.flux[j] * system.impulse[j];
  }
  return system;
}

ModeSystem LinearModel::mode(Complex k, Complex l) const {
  ModePencil pencil(states());
  linearise(k, l, pencil);
  return system_of(pencil);
}

ComplexVector LinearModel::spectrum(Complex k, Complex l) const { return eigenvalues(mode(k, l).a); }

}  // namespace stillfilm
