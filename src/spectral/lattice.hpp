// The translations of the periodic domain that map a layout onto itself. Every such group is
//
//     t(i, j) = ((i + j shear / rows) Lx / columns,  j Lz / rows),   0 ≤ i < columns,  0 ≤ j < rows.
//
// Modes are in one class if exp(i (k, l)·t) is the same for every t. Neither the points nor a law that shares
// their symmetry couple modes of different classes.
#pragma once

#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// Any layout is a cell of points repeated by a group. A true lattice has a cell of one point; a layout with
/// no symmetry is all one cell, and has one class.
///
/// Within a class, the amplitudes u of the cell's points stand for a(point(c, t)) = u_c exp(i (k, l)·t), and
/// so Σ_i a_i exp(−i (k, l)·x_i) = order() Σ_c u_c exp(−i (k, l)·x_point(c)).
class Lattice {
 public:
  /// Finds the largest group, whatever the order of the points, to 1e-7 of the domain. Points may coincide.
  /// On a two-dimensional film z is ignored. If the points have `labels`, a translation keeps those.
  Lattice(const FourierGrid& grid, std::vector<Point> positions, std::vector<int> labels = {});

  const std::vector<Point>& positions() const { return positions_; }
  const std::vector<int>& labels() const { return labels_; }
  int count() const { return static_cast<int>(positions_.size()); }
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  int shear() const { return shear_; }
  /// The number of translations, and of classes.
  int order() const { return columns_ * rows_; }
  int cell_size() const { return count() / order(); }

  /// Translation 0 is the identity.
  Point translation(int t) const;
  std::vector<Point> translations() const;
  Point cell_position(int cell_point) const { return positions_[point(cell_point)]; }
  /// The index in positions() of a point of the cell, moved by translation `t`.
  int point(int cell_point, int t = 0) const { return points_[cell_point * order() + t]; }
  /// point(c) for each point c of the cell.
  std::vector<int> cell() const {
    std::vector<int> points(cell_size());
    for (int c = 0; c < cell_size(); ++c) points[c] = point(c);
    return points;
  }
  /// The inverse of point().
  int cell_point_of(int point) const { return slots_[point] / order(); }
  int translation_of(int point) const { return slots_[point] % order(); }

  /// From 0 to order() − 1, for a mode of any signs.
  int class_of(Mode mode) const;
  /// The class of the modes (−n, −m).
  int conjugate_class(int index) const;
  /// The modes of `grid`, in all four quadrants, by class: no empty class, and one of each conjugate pair.
  std::vector<std::vector<Mode>> distinct_classes(const FourierGrid& grid) const;

  /// Takes this group, which may be a smaller one, if it maps the points onto themselves.
  bool adopt(int columns, int rows, int shear);

 private:
  std::vector<Point> positions_;
  std::vector<int> labels_;
  double length_;
  double width_;  // 0 for a two-dimensional film
  int columns_ = 1;
  int rows_ = 1;
  int shear_ = 0;
  std::vector<int> points_;
  std::vector<int> slots_;
};

/// Gives both the largest group that they share.
void adopt_common_group(Lattice& first, Lattice& second);

}  // namespace stillfilm
