// Finite differences that stand in for a differential operator on a periodic line, so that it can be inverted
// roughly at a cost in proportion to its size.
//
// The operator Σ A_p(x) ∂^p answers exp(ikx) with a polynomial in k. Seven wavenumbers therefore give all of
// its coefficients, whatever the model.
#pragma once

#include <functional>

#include "linalg/banded.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

/// A vector holds each state's mean, then for each n the real parts of its modes and then the imaginary
/// parts.
class Stencils {
 public:
  static constexpr int reach = 3, width = 2 * reach + 1;
  /// Gives the images of a vector under several real operators, as columns.
  using Operators = std::function<Matrix(const Vector&)>;

  Stencils(int states, int max_n, const Operators& operators);

  /// The inverse of the first operator plus `shift` times the second. It refers to this object.
  template <class Scalar>
  class Inverse {
   public:
    using Column = typename BandedLu<Scalar>::Column;
    Inverse(Stencils& stencils, Scalar shift);
    Column operator()(const Column& b) const;
    /// The same for the image of `v` under the second operator.
    Vector of_second(const Vector& v) const requires std::is_same_v<Scalar, double>;

   private:
    Stencils& stencils_;
    BandedLu<Scalar> factors_;
  };

 private:
  /// Points alternate between the two halves of the line, so that its ends are neighbours.
  int place(int point) const;
  Vector at_points(const Vector& modes);
  Vector as_modes(const Vector& values);

  int states_, max_n_;
  FourierGrid grid_;
  Transform transform_;
  /// For each operator. A column holds the block of one point and one of its neighbours.
  std::vector<Matrix> weights_;
};

}  // namespace stillfilm
