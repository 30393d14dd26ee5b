#include "physics/lagged_mode.hpp"

namespace stillfilm {

FilmMode lagged(FilmMode mode, double lag) {
  if (lag == 0) return mode;
  auto& [system, block] = mode;
  // A pole that coincides with one of the film's has no eigenvector of its own.
  while ((1.0 + lag * block.poles.array()).abs().minCoeff() < 1e-4) lag *= 1 + 1e-4;

  const Eigen::Index size = system.b.size();
  const ComplexVector shares = (block.inverse * system.b).array() / (block.poles.array() + 1 / lag);
  const ComplexVector following = -block.vectors * shares;
  const auto border = [size](ComplexMatrix& matrix, const ComplexVector& column, double corner) {
    matrix.conservativeResizeLike(ComplexMatrix::Zero(size + 1, size + 1));
    matrix.col(size) << column, corner;
  };
  border(system.a, system.b, -1 / lag);
  border(block.vectors, following, 1);
  border(block.inverse, shares, 1);
  block.poles.conservativeResizeLike(ComplexVector::Constant(size + 1, -1 / lag));
  system.c.conservativeResize(Eigen::NoChange, size + 1);
  system.c.col(size) = system.d;
  system.d.setZero();
  system.b = ComplexVector::Unit(size + 1, size) / lag;
  system.impulse.setZero(size + 1);
  return mode;
}

}  // namespace stillfilm
