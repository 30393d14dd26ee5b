#include "control/design/plate/wiener_hopf.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/threads.hpp"
#include "spectral/fftw_plan.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

ComplexMatrix transformed(const ComplexMatrix& values, int count, FftwPlan::Direction direction) {
  ComplexMatrix result(values.rows(), values.cols());
  const int entries = static_cast<int>(values.size() / count);
  if (entries > 0)
    FftwPlan(direction, count, entries, {entries, 1}, {entries, 1})(values.data(), result.data());
  return result;
}

/// The inverse of the causal Ψ with a causal inverse for which Ψ Ψ* = density, by Wilson's Newton iteration,
/// and its residual.
std::pair<OnCircle, double> inverse_factor(OnCircle density, double tolerance) {
  const int size = static_cast<int>(density[0].rows()), count = density.count();
  const ComplexMatrix identity = ComplexMatrix::Identity(size, size);
  double level = 0;
  for (int i = 0; i < count; ++i) {
    // Rows that launch the same wave differ only in their last digits, which must not decide the sign.
    density[i] += 1e-13 * density[i].trace().real() * identity;
    level += density[i].trace().real() / count;
  }
  OnCircle inverted(size, size, count), whitened = inverted;
  for (int i = 0; i < count; ++i) inverted[i] = identity / std::sqrt(level);

  std::vector<double> misses(count);
  double miss = HUGE_VAL;
  for (int round = 0; round < 50; ++round) {
    parallel_for(count, [&](int i) {
      whitened[i] = inverted[i] * density[i] * inverted[i].adjoint() + identity;
      misses[i] = (whitened[i] - 2 * identity).norm();
    });
    const double before = std::exchange(miss, std::ranges::max(misses));
    if (miss < 1e-9 || (miss < tolerance && miss > 0.9 * before)) return {std::move(inverted), miss};
    if (miss < 0.3 && miss > 0.9 * before) break;
    ComplexMatrix taps = whitened.causal_taps();
    taps.leftCols(size) /= 2;
    const OnCircle step(taps, size, count);
    parallel_for(count, [&](int i) { inverted[i] = solve(step[i], inverted[i]); });
  }
  throw NumericalError(fmt::format("a spectral factorisation left a residual of {:.1e}", miss));
}

}  // namespace

OnCircle::OnCircle(const ComplexMatrix& taps, int columns, int count)
    : OnCircle(static_cast<int>(taps.rows()), columns, count) {
  for (long column = 0; column < taps.cols(); ++column)
    values_.col(column % values_.cols()) += taps.col(column);
  values_ = transformed(values_, count, FftwPlan::Direction::to_points);
}

// The spectra span many decades, and a hard end would leak the strong frequencies into the weak.
ComplexMatrix OnCircle::causal_taps() const {
  const int lags = count_ / 2;
  ComplexMatrix taps =
      transformed(values_, count_, FftwPlan::Direction::to_modes).leftCols(1L * columns_ * lags);
  for (int lag = 0; lag < lags; ++lag)
    taps.middleCols(1L * lag * columns_, columns_) *=
        std::erfc(32 * (1.0 * lag / lags - 0.85)) / (2 * count_);
  return taps;
}

// With effect = Δ* Δ and reading = Λ Λ*, Q = −Δ⁻¹ [Δ*⁻¹ cross Λ*⁻¹]₊ Λ⁻¹.
WienerFilter wiener_filter(const OnCircle& effect, const OnCircle& reading, const OnCircle& cross,
                           double tolerance) {
  const int count = cross.count();
  OnCircle mirrored = effect, filter = cross;
  for (int i = 0; i < count; ++i) mirrored[i] = effect[i].transpose();
  const auto [left, left_miss] = inverse_factor(std::move(mirrored), tolerance);
  const auto [right, right_miss] = inverse_factor(reading, tolerance);
  for (int i = 0; i < count; ++i) filter[i] = left[i].conjugate() * cross[i] * right[i].adjoint();
  const OnCircle causal(filter.causal_taps(), static_cast<int>(cross[0].cols()), count);
  for (int i = 0; i < count; ++i) filter[i] = -left[i].transpose() * causal[i] * right[i];
  return {filter.causal_taps(), std::max(left_miss, right_miss)};
}

}  // namespace stillfilm
