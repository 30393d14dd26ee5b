// Arranges what a kernel reads and adds into the lines of a BatchTransform. A quantity that is wanted with
// its slope in x shares a line with it, one that is wanted twice is transformed once, and one that is zero
// not at all.
#pragma once

#include "physics/kernel/kernel.hpp"
#include "spectral/batch_transform.hpp"

namespace stillfilm {

/// Which of a model's equations and outputs to evaluate. They are counted together, the equations first.
struct Rows {
  int first, count;

  static Rows equations(const StateLayout& layout) { return {0, layout.states()}; }
  static Rows of(const StateLayout& layout, Observable output) {
    return {layout.states() + static_cast<int>(output), 1};
  }
  static Rows all(const StateLayout& layout) { return {0, layout.states() + output_count}; }
};

/// The `index` of a Monomial here is a component if it is read, and a place among the Rows if it is added to.
struct Packing {
  /// The quantities on one side of the kernel. Line i holds those at 2i and 2i + 1, and some may be empty.
  struct Side {
    Lines lines;
    std::vector<Expansion> quantities;

    /// That of the quantity, among the transform's. The second of a sloped line has none, and gets −1.
    int spectrum(int place) const {
      if (place >= 2 * lines.sloped) return place - lines.sloped;
      return place % 2 == 0 ? place / 2 : -1;
    }
  };

  /// A `planar` film does not vary or flow across the slope.
  Packing(const Kernel& kernel, Rows rows, bool planar);

  /// Both are empty if the rows are linear. Otherwise the first value is h − 1.
  Side values, terms;
  /// After the quantities comes a place for the values that are zero, or the terms that are not wanted.
  Places places;
  std::vector<Statement::Term> linear_terms;
};

}  // namespace stillfilm
