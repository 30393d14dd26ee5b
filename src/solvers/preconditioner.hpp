// The inverse of the flat film's Jacobian alpha mass − stiffness: one small dense block a mode.
#pragma once

#include <vector>

#include "physics/linear_model.hpp"
#include "spectral/mode_array.hpp"

namespace stillfilm {

/// Reading the blocks costs more than multiplying by them. So they are stored in single precision, and the
/// modes m and −m share one. The arithmetic is in double precision, so shifts and mirrors stay exact.
class Preconditioner {
 public:
  /// `model` must outlive the preconditioner.
  Preconditioner(const LinearModel& model, const FourierGrid& grid, int workers);

  void build_column(int n, int worker, double alpha);
  /// Replaces a column of the residual F by the correction −J⁻¹ F.
  void apply_column(int n, int worker, Pack* column);

 private:
  using NarrowPack = float __attribute__((vector_size(16)));

  struct Scratch {
    ModePencil pencil;
    ComplexVector work;
    std::vector<int> pivots;
    AlignedVector<Pack> plus, minus;
  };

  std::size_t offset(int n, int pack) const {
    return (std::size_t{1} * n * packs_ + pack) * states_ * states_;
  }

  const LinearModel& model_;
  FourierGrid grid_;
  int states_;
  int packs_;  // Of the modes m ≥ 0.
  std::vector<double> parity_;
  AlignedVector<NarrowPack> blocks_;  // [n][pack][row][column]
  std::vector<Scratch> scratch_;
};

}  // namespace stillfilm
