// Heights at any points of two axes, moved on to even ones.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case/heights/height_samples.hpp"
#include "case/layout.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

/// The points of one axis in rising order, each with its place in the file.
struct SampleAxis {
  std::vector<double> at;
  std::vector<long> source;
  double period;  ///< The domain's size.
  bool periodic;

  double widest_gap() const {
    double widest = 0;
    for (std::size_t i = 1; i < at.size(); ++i) widest = std::max(widest, at[i] - at[i - 1]);
    return widest;
  }

  /// Points that are evenly spaced but for the rounding of their digits are made so exactly.
  bool snap(double first, double spacing) {
    for (std::size_t i = 0; i < at.size(); ++i) {
      if (std::abs(at[i] - first - i * spacing) > 0.02 * spacing) return false;
    }
    for (std::size_t i = 0; i < at.size(); ++i) at[i] = first + i * spacing;
    return true;
  }
};

SampleAxis sorted_axis(const std::vector<double>& given, double period, bool periodic,
                       const std::string& what) {
  SampleAxis axis{given, std::vector<long>(given.size()), period, periodic};
  std::iota(axis.source.begin(), axis.source.end(), 0);
  if (!std::ranges::all_of(given, [](double x) { return std::abs(x) < 1e12; }))
    throw InputError(what + " must be finite");
  std::ranges::sort(axis.source, {}, [&](long i) { return given[i]; });
  std::ranges::sort(axis.at);
  if (const auto twice = std::ranges::adjacent_find(axis.at); twice != axis.at.end())
    throw InputError(fmt::format("{} holds {:g} twice", what, *twice));
  return axis;
}

/// Returns false if the points had to be stretched to cover the domain.
bool fit_to_domain(SampleAxis& axis, bool ends_agree) {
  const double first = axis.at.front(), span = axis.at.back() - first, gap = axis.widest_gap(),
               slack = 0.02 * gap;
  const bool covers = axis.periodic
                          ? span < axis.period + slack && span > axis.period - 1.5 * gap
                          : std::abs(first) < 1.5 * gap && std::abs(axis.at.back() - axis.period) < 1.5 * gap;
  if (!covers) {
    const double own_period = ends_agree ? span : span * axis.at.size() / (axis.at.size() - 1);
    for (double& x : axis.at) x = (x - first) * axis.period / own_period;
  }
  if (axis.periodic && axis.at.back() - axis.at.front() > axis.period - 0.02 * axis.widest_gap()) {
    axis.at.pop_back();
    axis.source.pop_back();
  }
  return covers;
}

/// Lagrange's polynomial through the nearest columns of `h`, at each of the even points.
Matrix interpolated_columns(const Matrix& h, SampleAxis axis) {
  const long count = std::ssize(axis.at);
  const double spacing = axis.period / count;
  if (axis.snap(0, spacing)) return h(Eigen::seqN(0, h.rows()), axis.source);
  const bool even =
      axis.snap(axis.at[0], axis.periodic ? spacing : (axis.at.back() - axis.at[0]) / (count - 1));
  const long nodes = std::min(even && axis.periodic ? 8L : 4L, count), points = even ? count : 2 * count;
  const auto turns = [&](long i) { return i < 0 ? -1 - (-1 - i) / count : i / count; };
  const auto position = [&](long i) { return axis.at[i - turns(i) * count] + turns(i) * axis.period; };

  Matrix result = Matrix::Zero(h.rows(), points);
  for (long p = 0; p < points; ++p) {
    double x = p * axis.period / points;
    if (axis.periodic) x -= axis.period * std::floor((x - axis.at[0]) / axis.period);
    long first = std::ranges::upper_bound(axis.at, x) - axis.at.begin() - nodes / 2;
    if (!axis.periodic) first = std::clamp(first, 0L, count - nodes);
    for (long i = first; i < first + nodes; ++i) {
      double weight = 1;
      for (long j = first; j < first + nodes; ++j)
        weight *= i == j ? 1 : (x - position(j)) / (position(i) - position(j));
      result.col(p) += weight * h.col(axis.source[i - turns(i) * count]);
    }
  }
  return result;
}

}  // namespace

Heights evenly_spaced(const HeightSamples& samples, const FourierGrid& grid, const std::string& name) {
  Heights heights;
  Matrix h = samples.h;
  for (const bool along : {true, false}) {
    const std::vector<double>& given = along ? samples.x : samples.z;
    if (given.size() > 1) {
      const char* letter = along ? "x" : "z";
      SampleAxis axis = sorted_axis(given, along ? grid.length() : grid.width(), !along || !is_plate(grid),
                                    fmt::format("{}: {}", name, letter));
      const double first = axis.at.front(), last = axis.at.back();
      const bool ends_agree =
          (h.col(axis.source.front()) - h.col(axis.source.back())).cwiseAbs().maxCoeff() < 1e-9;
      if (!fit_to_domain(axis, ends_agree && given.size() > 2) && (along || grid.nz() > 1)) {
        heights.doubts.push_back(fmt::format(
            "{}: {} runs from {:g} to {:g} film thicknesses, and is stretched to the domain's {} of {:g}",
            name, letter, first, last, along ? "length" : "width", axis.period));
      }
      h = interpolated_columns(h, axis);
    }
    h.transposeInPlace();
  }
  for (const auto& row : h.rowwise()) heights.rows.emplace_back(row.begin(), row.end());
  return heights;
}

}  // namespace stillfilm
