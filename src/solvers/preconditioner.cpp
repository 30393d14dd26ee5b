#include "solvers/preconditioner.hpp"

#include "linalg/lapack.hpp"

namespace stillfilm {

Preconditioner::Preconditioner(const LinearModel& model, const FourierGrid& grid, int workers)
    : model_(model),
      grid_(grid),
      states_(model.states()),
      packs_(grid.max_m() / 2 + 1),
      blocks_(offset(column_count(grid), 0)),
      scratch_(workers, {ModePencil(states_), ComplexVector(states_), std::vector<int>(states_),
                         AlignedVector<Pack>(states_), AlignedVector<Pack>(states_)}) {
  for (int i = 0; i < states_; ++i) parity_.push_back(model.parity(i));
}

// A singular block leaves values that make the step fail, and the shorter step has another alpha.
void Preconditioner::build_column(int n, int worker, double alpha) {
  Scratch& scratch = scratch_[worker];
  ComplexMatrix& block = scratch.pencil.stiffness;
  for (int m = 0; m <= grid_.max_m(); ++m) {
    model_.linearise(grid_.k(n), grid_.l(m), scratch.pencil);
    block -= alpha * scratch.pencil.mass;
    LAPACKE_zgetf2_work(LAPACK_COL_MAJOR, states_, states_, block.data(), states_, scratch.pivots.data());
    LAPACKE_zgetri_work(LAPACK_COL_MAJOR, states_, block.data(), states_, scratch.pivots.data(),
                        scratch.work.data(), states_);
    NarrowPack* entry = &blocks_[offset(n, m / 2)];
    for (int i = 0; i < states_; ++i) {
      for (int j = 0; j < states_; ++j, ++entry) {
        (*entry)[m % 2 * 2] = static_cast<float>(block(i, j).real());
        (*entry)[m % 2 * 2 + 1] = static_cast<float>(block(i, j).imag());
      }
    }
  }
}

void Preconditioner::apply_column(int n, int worker, Pack* column) {
  vectorised([&] {
    const int nz = grid_.nz();
    const int states = states_;
    const int stride = packs_per_column(grid_);
    const double* parity = parity_.data();
    Pack* plus = scratch_[worker].plus.data();
    Pack* minus = scratch_[worker].minus.data();
    const auto mode = [&](int state, int slot) -> Complex& {
      return reinterpret_cast<Complex*>(column + state * stride)[slot];
    };

    for (int pack = 0; pack < packs_; ++pack) {
      // The slots of −m. The block of a mode that the grid lacks is zero, so any slot serves for reading it.
      const bool has_second = 2 * pack + 1 <= grid_.max_m();
      const int first = pack == 0 ? 0 : nz - 2 * pack;
      const int second = has_second ? nz - 2 * pack - 1 : first;
      for (int j = 0; j < states; ++j) {
        plus[j] = column[j * stride + pack];
        minus[j] = parity[j] * join(load(mode(j, first)), load(mode(j, second)));
      }
      const NarrowPack* entry = &blocks_[offset(n, pack)];
      for (int i = 0; i < states; ++i) {
        Pack plus_real = {}, plus_imaginary = {}, minus_real = {}, minus_imaginary = {};
        for (int j = 0; j < states; ++j, ++entry) {
          const Pack c = {(*entry)[0], (*entry)[1], (*entry)[2], (*entry)[3]};
          const Pack real = __builtin_shufflevector(c, c, 0, 0, 2, 2);
          const Pack imaginary = __builtin_shufflevector(c, c, 1, 1, 3, 3);
          plus_real += real * plus[j];
          plus_imaginary += imaginary * plus[j];
          minus_real += real * minus[j];
          minus_imaginary += imaginary * minus[j];
        }
        const Pack mirrored = parity[i] * (minus_real + times_i(minus_imaginary));
        const Pack direct = plus_real + times_i(plus_imaginary);
        store(mode(i, first), low_half(mirrored));
        store(mode(i, 2 * pack), low_half(direct));
        if (!has_second) continue;
        store(mode(i, second), high_half(mirrored));
        store(mode(i, 2 * pack + 1), high_half(direct));
      }
    }
    // The one slot that holds no mode: m = nz/2, or the padding of an odd nz.
    for (int i = 0; i < states; ++i) mode(i, nz % 2 == 0 ? nz / 2 : nz) = 0;
  });
}

}  // namespace stillfilm
