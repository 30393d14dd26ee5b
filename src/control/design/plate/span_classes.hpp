// Rows of evenly spaced jets and sensors repeat across the slope. If all are unchanged by a shift of width /
// order, the modes m = class (mod order) form a problem of their own, in which
//
//     value(point c, shifted t times) = value_c exp(2πi class t / order).
#pragma once

#include "linalg/dense.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// Jets or sensors, as a cell of points and its shifts.
struct SpanPattern {
  std::vector<Point> cell;
  std::vector<int> points;   ///< [cell point][shift]: the place in the layout.
  std::vector<double> rows;  ///< The different x, once for each group that stands there.
  std::vector<int> groups;   ///< Of each row.
  std::vector<int> row_of;   ///< For each cell point.

  int size() const { return static_cast<int>(cell.size()); }
};

/// A filter without its last lags, as far as they weigh next to nothing. It keeps one at least.
Matrix without_tail(const Matrix& filter, long inputs);

struct SpanClasses {
  /// Unless `symmetric`, there is one class, as for a law that does not share the points' symmetry. `drives`
  /// is that of an ActuatorSet.
  SpanClasses(const FourierGrid& grid, const std::vector<Point>& jet_positions,
              const std::vector<Point>& sensor_positions, bool symmetric = true,
              const std::vector<int>& drives = {});

  /// The classes above order / 2 are the conjugates of others.
  int distinct() const { return order / 2 + 1; }
  int multiplicity(int index) const { return 2 * index % order == 0 ? 1 : 2; }
  int class_of(int m) const { return (m % order + order) % order; }

  /// A filter has a row for each output, and a column for each input and lag, lag by lag. These turn one
  /// between two layouts into one between their cells, and back from all the distinct classes.
  ComplexMatrix for_class(int index, const Matrix& filter, const SpanPattern& to,
                          const SpanPattern& from) const;
  Matrix from_classes(const std::vector<ComplexMatrix>& filters, const SpanPattern& to,
                      const SpanPattern& from) const;

  int order = 1;
  SpanPattern jets, sensors;
};

}  // namespace stillfilm
