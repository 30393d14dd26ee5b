#include "solvers/height_weighting.hpp"

#include <algorithm>

namespace stillfilm {

// The first line holds h and the mass equation's residual, which passes through unchanged.
HeightWeighting::HeightWeighting(const FourierGrid& grid, const StateLayout& layout, int states, int workers)
    : nz_(grid.nz()),
      packs_(packs_per_column(grid)),
      states_(states),
      components_(layout.of_state),
      ratios_(states + 1),
      transform_(grid, {.paired = (states + 2) / 2}, {.paired = (states + 2) / 2}, workers),
      rows_(workers, AlignedVector<Pack>((states + 2) / 2 * transform_.row_pitch())) {}

void HeightWeighting::prepare(double rate) {
  for (int i = 1; i < states_; ++i) ratios_[i] = components_[i].friction / rate;
}

void HeightWeighting::send_column(int n, int worker, const Pack* h, const Pack* residual) {
  const Strided<Pack> spectra = transform_.column_input(worker);
  std::copy_n(h, packs_, &spectra[0]);
  for (int i = 0; i < states_; ++i) {
    std::copy_n(residual + i * packs_, packs_, &spectra[1 + i]);
    if (nz_ % 2 == 0) reinterpret_cast<Complex*>(&spectra[1 + i])[nz_ / 2] = 0;
  }
  transform_.send_column(n, worker);
}

void HeightWeighting::weigh_row(int z, int worker) {
  transform_.receive_row(z, worker, rows_[worker].data());
  vectorised([&] {
    for (int group = 0; group < transform_.groups(); ++group) {
      const auto points = RowPoints<Pack>{rows_[worker].data(), transform_.row_pitch()} + group;
      const Pack h = 1 + points[0].first;
      const auto weight = [&](int i) { return h * h * h * (1 + ratios_[i]) / (h * h + ratios_[i]); };
      for (int line = 1; 2 * line <= states_; ++line) {
        const auto [first, second] = points[line];
        points.set(line, weight(2 * line - 1) * first, weight(2 * line) * second);
      }
    }
  });
  transform_.send_row(z, worker, rows_[worker].data());
}

void HeightWeighting::receive_column(int n, int worker, Pack* residual) {
  const Strided<const Pack> spectra = transform_.receive_column(n, worker);
  for (int i = 0; i < states_; ++i) std::copy_n(&spectra[1 + i], packs_, residual + i * packs_);
}

}  // namespace stillfilm
