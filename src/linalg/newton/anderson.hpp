// Anderson acceleration of the iteration y ← y + c(y). Of the last few iterates it takes
//
//     y = Σ θ_i (y_i + c_i),   with the θ_i that sum to 1 and make |Σ θ_i c_i| least.
#pragma once

#include <vector>

#include "core/aligned.hpp"
#include "core/blank.hpp"
#include "core/crew.hpp"
#include "core/simd.hpp"

namespace stillfilm {

/// Vectors come in equal blocks, which threads may record and mix side by side. Sums run in a fixed order,
/// so the result does not depend on the number of threads.
class Anderson {
 public:
  /// A block has `length` Packs. Each rank has blocks of its own.
  Anderson(int depth, int blocks, int length, const Crew& crew = {});

  void restart() { iterations_ = 0; }
  /// With blocks of another length, no longer than the first.
  void restart(int length) {
    length_ = length;
    restart();
  }
  /// Stores one block of the correction c.
  void record(int block, const Pack* c);
  /// Chooses the weights θ, once every block is recorded.
  void combine();
  /// Turns one block of the iterate into that of the next. It is quicker if it knows that it is the `last`.
  void mix(int block, Pack* y, bool last = false);

  /// |c| of the last iterate.
  double correction_norm() const { return correction_norm_; }

 private:
  int held() const { return std::min(iterations_, depth_); }
  std::size_t offset(int block, int slot) const {
    return (std::size_t{1} * slot * blocks_ + block) * length_;
  }
  void solve_for_weights();

  Crew crew_;
  int depth_;
  int blocks_;
  int length_;
  int iterations_ = 0;
  BlankVector<Pack> corrections_;
  BlankVector<Pack> images_;  // y + c
  int products_pitch_;
  AlignedVector<double> products_;  // Each block's share of the newest row of `gram_`.
  std::vector<double> gram_, factor_, weights_;
  double correction_norm_ = 0;
};

}  // namespace stillfilm
