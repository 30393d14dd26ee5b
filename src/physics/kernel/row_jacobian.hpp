// The derivative of each of a kernel's terms by each of its values, along a row of points. Dual numbers find
// it once, and a product with it then costs a fraction of the kernel.
#pragma once

#include <span>

#include "core/aligned.hpp"
#include "physics/kernel/kernel.hpp"
#include "spectral/batch_transform.hpp"

namespace stillfilm {

class RowJacobian {
 public:
  /// `values` holds one group of four points after another.
  RowJacobian(const Kernel& kernel, const Places& places, std::span<const Pack> values);

  /// The changes of the terms, from those of the values.
  void apply(const PointGroups& points) const;

 private:
  int values_, terms_;
  // Only the derivatives that are not zero all along the row are kept, term after term.
  std::vector<short> columns_;
  std::vector<int> ends_;
  AlignedVector<Pack> entries_;
};

}  // namespace stillfilm
