#include "solvers/height_weighting.hpp"

#include <algorithm>

namespace stillfilm {

// The first line holds h and the mass equation's residual, which passes through unchanged.
HeightWeighting::HeightWeighting(const FourierGrid& grid, const StateLayout& layout, int states, int workers)
    : nz_(grid.nz()),

      states_(states),
      components_(layout.of_state),
      ratios_(states),
      transform_(grid, {.paired = (states + 2) / 2}, {.paired = (states + 2) / 2}, workers) {}

void HeightWeighting::prepare(double rate) {
  for (int i = 1; i < states_; ++i) ratios_[i] = components_[i].friction / rate;
}

void HeightWeighting::send_column(int column, int worker, const ComplexPack* h, ConstColumn residual) {
  transform_.send_column(column, worker, [&](int i, ComplexPack* slots) {
    const ComplexPack* from = i == 0 ? h : residual[std::min(i, states_) - 1];
    for (int slot = 0; slot < nz_; ++slot) slots[slot] = i <= states_ ? from[slot] : ComplexPack{};
  });
}

void HeightWeighting::weigh_rows(const Team& team) {
  transform_.through_rows(team, [&](const PointGroups& points, int /*worker*/) {
    vectorised([&] {
      for (int group = 0; group < points.count; ++group) {
        const Pack* values = points.values + group * points.pitch;
        Pack* results = points.results + group * points.pitch;
        const Pack h = 1 + values[0];
        results[0] = results[states_ / 2 * 2 + 1] = Pack{};
        results[1] = values[1];
        for (int i = 1; i < states_; ++i)
          results[1 + i] = h * h * h * (1 + ratios_[i]) / (h * h + ratios_[i]) * values[1 + i];
      }
    });
  });
}

void HeightWeighting::receive_column(int column, int worker, Column residual) {
  transform_.receive_column(column, worker, [&](int i, const ComplexPack* slots) {
    for (int slot = 0; slot < nz_ && i > 0 && i <= states_; ++slot) residual[i - 1][slot] = slots[slot];
  });
}

}  // namespace stillfilm
