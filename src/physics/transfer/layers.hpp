// The layers into which finite volumes cut the depth s = y/h. They are thinnest where a scalar enters.
#pragma once

#include <vector>

#include "physics/transfer/scalar.hpp"

namespace stillfilm {

class Layers {
 public:
  /// `count` of them, whatever the scalar's own cells are.
  Layers(const Scalar& scalar, int count);

  int count() const { return static_cast<int>(faces_.size()) - 1; }
  /// From 0 at the wall to count() at the surface.
  double face(int k) const { return faces_[k]; }
  double width(int k) const { return faces_[k + 1] - faces_[k]; }
  double middle(int k) const { return (faces_[k] + faces_[k + 1]) / 2; }
  /// Across a face, between the middles on its two sides, or to the wall or the surface.
  double gap(int k) const { return (k < count() ? middle(k) : 1) - (k > 0 ? middle(k - 1) : 0); }
  /// The wall, each middle, and the surface.
  std::vector<double> levels() const;

 private:
  std::vector<double> faces_;
};

/// With numbers in place of "auto", for a run of this accuracy on a grid of `nz` rows.
Scalar with_chosen_cells(Scalar scalar, double accuracy, int nz);

}  // namespace stillfilm
