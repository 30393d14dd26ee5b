#include "solvers/waves/stencils.hpp"

namespace stillfilm {
namespace {

/// From an operator's answers to waves that turn by multiples of `turn` a point, to its stencil.
ComplexMatrix answers_to_stencil(double turn) {
  constexpr int width = Stencils::width;
  ComplexMatrix powers(width, width), taylor(width, width);
  for (int a = 0; a < width; ++a) {
    powers(a, 0) = taylor(0, a) = 1;
    for (int p = 1; p < width; ++p) {
      powers(a, p) = powers(a, p - 1) * Complex(0, turn * (a - Stencils::reach));
      taylor(p, a) = taylor(p - 1, a) * (1.0 * (a - Stencils::reach) / p);
    }
  }
  return inverse(powers * taylor);
}

}  // namespace

// Differences are poor for the shortest waves of a grid, so theirs has half as many points again.
Stencils::Stencils(int states, int max_n, const Operators& operators)
    : states_(states), max_n_(max_n), grid_({1}, quick_size(3 * max_n + 3), 1), transform_(grid_) {
  const int gap = std::max(1, max_n / 24), kept = max_n - reach * gap, points = grid_.nx();
  const long size = states * (2L * max_n + 1);
  const ComplexMatrix to_stencil = answers_to_stencil(2 * pi * gap / points);
  Spectrum spectrum(grid_.spectrum_size());
  Field field(points);
  for (int column = 0; column < states; ++column) {
    // Those of the cosine and of minus the sine, for each wavenumber.
    std::array<std::array<Matrix, 2>, reach + 1> images;
    images[0][0] = operators(Vector::Unit(size, column));
    images[0][1] = 0 * images[0][0];
    for (long a = 1; a <= reach; ++a) {
      for (int part = 0; part < 2; ++part)
        images[a][part] = operators(0.5 * Vector::Unit(size, (2 * a * gap - 1 + part) * states + column));
    }
    weights_.resize(images[0][0].cols(), Matrix(states * states, width * points));
    for (std::size_t which = 0; which < weights_.size(); ++which) {
      for (int row = 0; row < states; ++row) {
        const auto mode = [&](const Matrix& image, long n) {
          const auto at = [&](long place) { return image(place * states + row, static_cast<long>(which)); };
          return n == 0 ? Complex(at(0))
                        : Complex(at(2 * std::abs(n) - 1), (n < 0 ? -1 : 1) * at(2 * std::abs(n)));
        };
        const auto answer = [&](int a, int n) {
          return mode(images[a][0], n + a * gap) - imaginary_unit * mode(images[a][1], n + a * gap);
        };
        const ComplexMatrix answers =
            ComplexMatrix::NullaryExpr(width, kept + 1, [&](Eigen::Index i, Eigen::Index n) {
              const int a = static_cast<int>(i) - reach;
              return a < 0 ? std::conj(answer(-a, -static_cast<int>(n))) : answer(a, static_cast<int>(n));
            });
        const ComplexMatrix stencil = to_stencil * answers;
        for (int j = 0; j < width; ++j) {
          std::ranges::copy(stencil.row(j), spectrum.begin());
          transform_.to_field(spectrum, field);
          for (int point = 0; point < points; ++point)
            weights_[which](column * states + row, point * width + j) = field[point];
        }
      }
    }
  }
}

int Stencils::place(int point) const {
  const int points = grid_.nx(), wrapped = (point + points) % points;
  return states_ * (2 * wrapped < points ? 2 * wrapped : 2 * (points - 1 - wrapped) + 1);
}

Vector Stencils::at_points(const Vector& modes) {
  Vector values(states_ * grid_.nx());
  Spectrum spectrum(grid_.spectrum_size());
  Field field(grid_.nx());
  for (int i = 0; i < states_; ++i) {
    spectrum[0] = modes[i];
    for (int n = 1; n <= max_n_; ++n)
      spectrum[n] = {modes[(2 * n - 1) * states_ + i], modes[2 * n * states_ + i]};
    transform_.to_field(spectrum, field);
    for (int point = 0; point < grid_.nx(); ++point) values[place(point) + i] = field[point];
  }
  return values;
}

Vector Stencils::as_modes(const Vector& values) {
  Vector modes(states_ * (2 * max_n_ + 1));
  Spectrum spectrum(grid_.spectrum_size());
  Field field(grid_.nx());
  for (int i = 0; i < states_; ++i) {
    for (int point = 0; point < grid_.nx(); ++point) field[point] = values[place(point) + i];
    transform_.to_spectrum(field, spectrum);
    modes[i] = spectrum[0].real();
    for (int n = 1; n <= max_n_; ++n) {
      modes[(2 * n - 1) * states_ + i] = spectrum[n].real();
      modes[2 * n * states_ + i] = spectrum[n].imag();
    }
  }
  return modes;
}

template <class Scalar>
Stencils::Inverse<Scalar>::Inverse(Stencils& stencils, Scalar shift)
    : stencils_(stencils), factors_(stencils.states_ * stencils.grid_.nx(), width * stencils.states_ - 1) {
  const int states = stencils.states_;
  for (int point = 0; point < stencils.grid_.nx(); ++point) {
    for (int j = 0; j < width; ++j) {
      const int top = stencils.place(point), left = stencils.place(point + j - reach);
      const double *first = &stencils.weights_[0](0, point * width + j),
                   *second = &stencils.weights_[1](0, point * width + j);
      for (int column = 0; column < states; ++column) {
        for (int row = 0; row < states; ++row)
          factors_(top + row, left + column) += *first++ + shift * *second++;
      }
    }
  }
  factors_.factorise();
}

template <class Scalar>
typename Stencils::Inverse<Scalar>::Column Stencils::Inverse<Scalar>::operator()(const Column& b) const {
  if constexpr (std::is_same_v<Scalar, double>) {
    return stencils_.as_modes(factors_.solve(stencils_.at_points(b)));
  } else {
    const Column x =
        factors_.solve(stencils_.at_points(b.real()) + imaginary_unit * stencils_.at_points(b.imag()));
    return stencils_.as_modes(x.real()) + imaginary_unit * stencils_.as_modes(x.imag());
  }
}

template <class Scalar>
Vector Stencils::Inverse<Scalar>::of_second(const Vector& v) const requires std::is_same_v<Scalar, double> {
  const int states = stencils_.states_;
  const Vector values = stencils_.at_points(v);
  Vector image = Vector::Zero(values.size());
  for (int point = 0; point < stencils_.grid_.nx(); ++point) {
    for (int j = 0; j < width; ++j) {
      image.segment(stencils_.place(point), states).noalias() +=
          Matrix::Map(&stencils_.weights_[1](0, point * width + j), states, states) *
          values.segment(stencils_.place(point + j - reach), states);
    }
  }
  // Clang 14 compiles this for complex numbers too.
  return stencils_.as_modes(factors_.solve(image).real());
}

template class Stencils::Inverse<double>;
template class Stencils::Inverse<Complex>;

}  // namespace stillfilm
