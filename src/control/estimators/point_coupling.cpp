#include "control/estimators/point_coupling.hpp"

#include <cblas.h>

namespace stillfilm {
namespace {

// y += A x or y += Aᵀ x, for `columns` columns of A.
void add_product(CBLAS_TRANSPOSE transpose, const Complex* a, int rows, int columns, const Complex* x,
                 Complex* y) {
  const Complex one = 1;
  if (transpose == CblasNoTrans) {
    // zgemv of Debian 12's OpenBLAS reads one entry past the end of x, so it never gets the last column.
    const int by_blas = rows > 1 ? columns - 1 : 0;
    if (by_blas > 0) cblas_zgemv(CblasColMajor, transpose, rows, by_blas, &one, a, rows, x, 1, &one, y, 1);
    for (int i = 0; i < rows; ++i) {
      for (int j = by_blas; j < columns; ++j) y[i] += a[j * rows + i] * x[j];
    }
  } else if (rows > 1) {
    cblas_zgemv(CblasColMajor, transpose, rows, columns, &one, a, rows, x, 1, &one, y, 1);
  } else {
    for (int j = 0; j < columns; ++j) y[j] += a[j] * *x;
  }
}

}  // namespace

PointCoupling::PointCoupling(const FourierGrid& grid, const Lattice& lattice,
                             std::span<const ModalState> states, const ComplexMatrix& weights)
    : lattice_(lattice),
      weights_(weights),
      class_grid_(grid.with_points(2 * lattice.columns() - 1, 2 * lattice.rows() - 1)),
      translations_(class_grid_, lattice.translations()),
      by_class_(lattice.cell_size(), class_grid_.spectrum_size()),
      spectrum_(class_grid_.spectrum_size()),
      by_translation_(lattice.order()) {
  for (int p = 0; p < states.size(); ++p) {
    const int index = lattice.class_of(states[p].mode);
    const int slot = class_grid_.index({index % lattice.columns(), index / lattice.columns()});
    if (runs_.empty() || runs_.back().slot != slot) runs_.push_back({p, 0, slot});
    ++runs_.back().count;
  }
}

void PointCoupling::gather(std::span<const Complex> states, std::span<double> values) {
  by_class_.setZero();
  for (const auto& [first, count, slot] : runs_) {
    add_product(CblasNoTrans, &weights_(0, first), lattice_.cell_size(), count, &states[first],
                &by_class_(0, slot));
  }
  for (int c = 0; c < lattice_.cell_size(); ++c) {
    // PointSeries counts each mode with n > 0 twice.
    for (int slot = 0; slot < spectrum_.size(); ++slot) {
      spectrum_[slot] = by_class_(c, slot) * (slot < class_grid_.nz() ? 1 : 0.5);
    }
    translations_.sample(spectrum_, by_translation_);
    for (int t = 0; t < lattice_.order(); ++t) values[lattice_.point(c, t)] = by_translation_[t];
  }
}

void PointCoupling::scatter(std::span<const double> values, std::span<Complex> states) {
  for (int c = 0; c < lattice_.cell_size(); ++c) {
    for (int t = 0; t < lattice_.order(); ++t) by_translation_[t] = values[lattice_.point(c, t)];
    translations_.spread(by_translation_, spectrum_);
    for (int slot = 0; slot < spectrum_.size(); ++slot) by_class_(c, slot) = spectrum_[slot];
  }
  for (const auto& [first, count, slot] : runs_) {
    add_product(CblasTrans, &weights_(0, first), lattice_.cell_size(), count, &by_class_(0, slot),
                &states[first]);
  }
}

}  // namespace stillfilm
