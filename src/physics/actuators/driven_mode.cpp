#include "physics/actuators/driven_mode.hpp"

namespace stillfilm {
namespace {

/// Makes column `group` of b a state, which its command drives. `direct` is its share of the outputs.
void add_lag(DrivenMode& mode, int group, const ComplexVector& direct, double lag) {
  ModalBlock& block = mode.block;
  // A pole that coincides with another has no eigenvector of its own.
  while ((1.0 + lag * block.poles.array()).abs().minCoeff() < 1e-4) lag *= 1 + 1e-4;
  const Eigen::Index size = mode.a.rows();
  const ComplexVector input = mode.b.col(group);
  const ComplexVector shares = (block.inverse * input).array() / (block.poles.array() + 1 / lag);
  const ComplexVector following = -block.vectors * shares;
  const auto border = [size](ComplexMatrix& matrix, const ComplexVector& column, double corner) {
    matrix.conservativeResizeLike(ComplexMatrix::Zero(size + 1, size + 1));
    matrix.col(size) << column, corner;
  };
  border(mode.a, input, -1 / lag);
  border(block.vectors, following, 1);
  border(block.inverse, shares, 1);
  block.poles.conservativeResizeLike(ComplexVector::Constant(size + 1, -1 / lag));
  mode.c.conservativeResize(Eigen::NoChange, size + 1);
  mode.c.col(size) = direct;
  mode.b.conservativeResizeLike(ComplexMatrix::Zero(size + 1, mode.b.cols()));
  mode.b.col(group) = ComplexVector::Unit(size + 1, size) / lag;
}

}  // namespace

DrivenMode driven(FilmMode film, Mode mode, const ActuatorSet& actuators, std::span<const JetShape> shapes) {
  DrivenMode result{std::move(film.system.a), ComplexMatrix(film.b.rows(), actuators.count()),
                    std::move(film.system.c), std::move(film.block)};
  for (int g = 0; g < actuators.count(); ++g) result.b.col(g) = film.b.col(actuators.groups[g].input);
  for (int g = 0; g < actuators.count(); ++g) {
    const ActuatorGroup& group = actuators.groups[g];
    if (group.lag > 0) add_lag(result, g, film.d.col(group.input), group.lag);
    result.b.col(g) *= shapes[g](mode);
  }
  return result;
}

}  // namespace stillfilm
