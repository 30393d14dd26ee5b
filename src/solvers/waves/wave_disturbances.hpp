// Small disturbances v(x) exp(λ t + i l z) of a travelling wave, in its own frame. Each l is on its own:
//
//     T(λ) v = (J + λ M) v = 0.
//
// T is the derivative of the residual, on a grid of three points in z.
#pragma once

#include <map>
#include <mutex>

#include "physics/linear_model.hpp"
#include "solvers/waves/wave_equations.hpp"

namespace stillfilm {

/// The derivative along one wave, by its highest mode. Its disturbances of all l share it.
struct WaveRows {
  std::mutex mutex;
  std::map<int, std::shared_ptr<const RowJacobian>> by_mode;
};

/// A disturbance has a row for each state, and a column for the mean and then for the cosine and the sine of
/// each n. The flow across the slope is divided by i, which makes J and M real.
class WaveDisturbances {
 public:
  /// With l = 0 there is no flow across the slope. The wave's shift and a change of its volume are then made
  /// to decay fast, which leaves the other eigenvalues where they are.
  WaveDisturbances(const TravellingWave& wave, double l, WaveRows& rows);

  int states() const { return static_cast<int>(turns_.size()); }
  int columns() const { return 2 * max_n_ + 1; }

  /// J v + M growth, with the columns of each one after another. T(λ) v has the growth λ v.
  ComplexVector apply(const ComplexVector& entries, const ComplexVector& growth);

  /// J v and M v as two columns, with nothing made to decay. So they are differential operators.
  Matrix plain(const Vector& entries);
  /// Takes out what is made to decay.
  void deflate(Vector& entries) const;

  /// The part of T(λ) that maps the cosine and sine of n > 0, or the mean, to themselves if the film is flat.
  ComplexMatrix flat_block(int n, Complex lambda) const;

 private:
  ComplexVector image(const ComplexMatrix& v, ComplexMatrix rate);
  /// Puts `v` into the modes m = ±1.
  void set(const ComplexMatrix& v, ModeArray& y) const;

  double l_, speed_;
  int max_n_;
  FourierGrid grid_;
  std::unique_ptr<LinearModel> model_;
  Tangent tangent_;
  ComplexVector turns_;
  ModeArray y_, y_t_, result_;
  Matrix shift_;  // ∂y/∂x, of unit length.
};

}  // namespace stillfilm
