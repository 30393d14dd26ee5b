#include "control/identification/recording.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

constexpr long gap_filter_order = 12, longest_filled_gap = 6;

/// The mean over the rows from `from` to `to`, of which each lasts from its number to the next.
double mean_between(const Eigen::Ref<const Vector>& values, double from, double to) {
  double sum = 0, weight = 0;
  for (long i = std::max(0L, std::lround(std::floor(from))); i < to && i < values.size(); ++i) {
    if (std::isnan(values[i])) continue;
    const double share = std::min(to, i + 1.0) - std::max(from, 1.0 * i);
    sum += share * values[i];
    weight += share;
  }
  return weight > 0.25 * (to - from) ? sum / weight : NAN;
}

StraightLine line_through(const Vector& readings) {
  const Eigen::ArrayXd there = readings.array().isFinite().cast<double>(),
                       y = (there > 0).select(readings.array(), 0);
  const double count = there.sum(), middle = 0.5 * (readings.size() - 1);
  if (count < 2) return {};
  const Eigen::ArrayXd rows = Eigen::ArrayXd::LinSpaced(readings.size(), -middle, middle);
  const double centre = (there * rows).sum() / count,
               slope = (y * (rows - centre)).sum() / (there * (rows - centre).square()).sum();
  return {y.sum() / count - slope * centre, slope};
}

/// The autocorrelation of the filter that whitens the signal.
Vector whitening_weights(const Vector& values) {
  const long order = gap_filter_order, rows = values.size() - order;
  Matrix products(order + 1, order + 1);
  for (long i = 0; i <= order; ++i) {
    for (long j = 0; j <= i; ++j)
      products(i, j) = products(j, i) = values.segment(i, rows).dot(values.segment(j, rows));
  }
  products.diagonal().array() += 1e-10 * products(0, 0) + 1e-300;
  const Vector filter = solve_real(products, Vector::Unit(order + 1, order)).col(0).stableNormalized();
  return Vector::NullaryExpr(
      order + 1, [&](long lag) { return filter.head(order + 1 - lag).dot(filter.tail(order + 1 - lag)); });
}

/// Solves for each run of gaps in turn, with the others as they are.
void refill(Vector& values, const std::vector<std::pair<long, long>>& runs) {
  const Vector weights = whitening_weights(values);
  for (const auto& [first, end] : runs) {
    const long count = end - first;
    values.segment(first, count).setZero();
    Matrix among(count, count), known = Matrix::Zero(count, 1);
    for (long i = 0; i < count; ++i) {
      for (long j = 0; j < count; ++j) among(i, j) = weights[std::abs(i - j)];
      for (long lag = -gap_filter_order; lag <= gap_filter_order; ++lag) {
        const long at = first + i + lag;
        if (at >= 0 && at < values.size()) known(i) -= weights[std::abs(lag)] * values[at];
      }
    }
    values.segment(first, count) = solve_real(among, known);
  }
}

}  // namespace

Recording Recording::thinned(double longer) const {
  const double ratio = longer / interval;
  // The first new row falls on a multiple of its interval, as a controller's updates do.
  const double first = (longer * std::ceil(start / longer - 1e-6) - start) / interval;
  const long count = std::max(0L, static_cast<long>((rows() - first) / ratio));
  const auto means = [&](const Matrix& values, double shift) -> Matrix {
    return Matrix::NullaryExpr(count, values.cols(), [&](long n, long i) {
      return mean_between(values.col(i), first + n * ratio + shift, first + (n + 1) * ratio + shift);
    });
  };
  return {longer, means(readings, (1 - ratio) / 2), means(commands, 0), start + first * interval};
}

WholeSignal made_whole(const Vector& readings) {
  const long count = readings.size();
  WholeSignal signal{readings, line_through(readings), std::vector<bool>(count), std::vector<bool>(count)};
  Vector& values = signal.values;
  for (long i = 0; i < count; ++i)
    values[i] -= signal.line.level + signal.line.slope * (i - 0.5 * (count - 1));
  std::vector<std::pair<long, long>> runs;
  for (long first = 0; first < count; ++first) {
    long end = first;
    while (end < count && !std::isfinite(values[end])) ++end;
    const bool brief = end - first <= longest_filled_gap && first > 0 && end < count;
    for (long i = first; i < end; ++i) {
      signal.guessed[i] = true;
      signal.lost[i] = !brief;
      values[i] =
          brief ? std::lerp(values[first - 1], values[end], (i - first + 1.0) / (end - first + 1)) : 0;
    }
    if (end > first && brief) runs.emplace_back(first, end);
    first = end;
  }
  for (int round = 0; round < 4 && !runs.empty() && count > 10 * gap_filter_order; ++round)
    refill(values, runs);
  return signal;
}

}  // namespace stillfilm
