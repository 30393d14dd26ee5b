// How the scalar diffuses between moves: explicitly along the film, and through its depth by the L-stable
// Runge–Kutta method of two stages, which share one tridiagonal matrix.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "solvers/transfer/scalar_cells.hpp"

namespace stillfilm {
namespace {

constexpr double stage_share = 1 - std::numbers::sqrt2 / 2;
// The weight of the first stage in the second.
constexpr double first_stage = (1 - stage_share) / stage_share;
// Far above the numbers that a processor is slow on.
constexpr double least_deficit = 1e-250;

/// The same quantity in a row, and in its neighbours along one direction.
struct Neighbours {
  const double *before, *own, *after;
};

Pack change_across(const Neighbours& cells, int i) {
  return load_pack(cells.after + i) - load_pack(cells.before + i);
}

}  // namespace

// Adds the terms with a derivative along x or z to `gains`, which has a row for each layer.
void ScalarCells::spread_sideways(const CellPlanes& heights, double dt, Tile at, double* gains) const {
  const int top = layers_.count();
  for (int side = 0; side < (grid_.rows > 1 ? 2 : 1); ++side) {
    const auto around = [&](const CellPlanes& planes, int k) {
      const double* own = planes(k, at.row) + at.first;
      if (side == 0) return Neighbours{own - 1, own, own + 1};
      return Neighbours{planes(k, grid_.row(at.row - 1)) + at.first, own,
                        planes(k, grid_.row(at.row + 1)) + at.first};
    };
    const double reach = dt / (scalar_.peclet * std::pow(side == 0 ? grid_.dx : grid_.dz, 2));
    const Neighbours h = around(heights, 0);
    for (int k = 0; k < top; ++k) {
      const int low = std::max(k - 1, 0), high = std::min(k + 1, top - 1);
      const Neighbours below = around(values_, low), own = around(values_, k), above = around(values_, high);
      const double width = reach * layers_.width(k) / 2;
      const double tilt = width * layers_.middle(k) / (layers_.middle(high) - layers_.middle(low));
      const double floor = reach * layers_.face(k) / 8,
                   roof = k + 1 < top ? reach * layers_.face(k + 1) / 8 : 0;
      for (int i = 0; i < at.count; i += 4) {
        const Pack thickness = load_pack(h.own + i), value = load_pack(own.own + i);
        const Pack rise = load_pack(above.own + i) - load_pack(below.own + i);
        const auto from = [&](const double* Neighbours::*other) {
          const Pack theirs = load_pack(h.*other + i);
          return width * (theirs + thickness) * (load_pack(own.*other + i) - value) -
                 tilt * (theirs - thickness) *
                     (rise + (load_pack(above.*other + i) - load_pack(below.*other + i)));
        };
        const Pack slope = change_across(own, i);
        const Pack upwards =
            floor * (slope + change_across(below, i)) - roof * (slope + change_across(above, i));
        double* gain = gains + long{k} * tile + i;
        store_pack(gain, load_pack(gain) + from(&Neighbours::before) + from(&Neighbours::after) +
                             change_across(h, i) * upwards);
      }
    }
  }
}

void ScalarCells::conduct(const CellPlanes& heights, double dt, Tile at, double* scratch) {
  const int top = layers_.count(), packs = (at.count + 3) / 4;
  constexpr int pitch = tile / 4;
  // Row k + 1 is of the layer k, or of the face above it.
  const auto rows = [&](int which) {
    return reinterpret_cast<Pack*>(scratch) + long{which} * pitch * (top + 2);
  };
  Pack *const known = rows(0), *const links = rows(1), *const pivots = rows(2), *const stage = rows(3);
  std::fill_n(known, pitch * (top + 1), Pack{});
  spread_sideways(heights, dt, at, scratch + tile);

  const double reach = stage_share * dt / scalar_.peclet;
  const auto thickness = [&](int j, int i) { return load_pack(heights(0, grid_.row(j)) + at.first + i); };
  const auto old = [&](int k, int n) { return load_pack(values_(k, at.row) + at.first + 4L * n); };
  Pack h[pitch], link[pitch], steepness[pitch], excess[pitch], lost[pitch] = {}, won[pitch] = {};
  for (int n = 0; n < packs; ++n) {
    const Pack along = (thickness(at.row, 4 * n + 1) - thickness(at.row, 4 * n - 1)) / (2 * grid_.dx);
    const Pack across = (thickness(at.row + 1, 4 * n) - thickness(at.row - 1, 4 * n)) / (2 * grid_.dz);
    h[n] = thickness(at.row, 4 * n);
    link[n] = reach / h[n];
    steepness[n] = along * along + across * across;
    links[n] = scalar_.from_wall ? link[n] / layers_.gap(0) : Pack{};
    excess[n] = links[n];
    const Pack area = 1 + steepness[n];
    links[top * pitch + n] = scalar_.biot > 0
                                 ? reach / (h[n] * layers_.gap(top) / area + 1 / (scalar_.biot * sqrt(area)))
                                 : Pack{};
    stage[n] = load_pack(flow_.wall().deficit(0, at.row) + at.first + 4L * n);
    stage[(top + 1) * pitch + n] = broadcast(scalar_.at_surface());
  }
  // A pivot is the link above it plus an excess, which is formed without cancellation.
  for (int k = 0; k < top; ++k) {
    const double width = layers_.width(k), square = std::pow(layers_.face(k + 1), 2),
                 over_gap = 1 / layers_.gap(k + 1);
    for (int n = 0, i = (k + 1) * pitch; n < packs; ++n, ++i) {
      if (k + 1 < top) links[i] = link[n] * over_gap * (1 + square * steepness[n]);
      const Pack own = width * h[n] + excess[n];
      pivots[i] = 1 / (own + links[i]);
      excess[n] = links[i] * own * pivots[i];
      known[i] = width * h[n] * old(k, n) + stage_share * known[i];
    }
  }

  for (const double weight : {first_stage, 1.0}) {
    for (int k = 1; k <= top; ++k) {
      for (int n = 0, i = k * pitch; n < packs; ++n, ++i) {
        if (weight == 1) known[i] += first_stage * layers_.width(k - 1) * h[n] * (stage[i] - old(k - 1, n));
        stage[i] = (known[i] + links[i - pitch] * stage[i - pitch]) * pivots[i];
      }
    }
    for (int k = top; k >= 1; --k) {
      for (int n = 0, i = k * pitch; n < packs; ++n, ++i) stage[i] += links[i] * pivots[i] * stage[i + pitch];
    }
    for (int n = 0, i = top * pitch; n < packs; ++n, ++i) {
      const Pack to_wall = weight * links[n] * (stage[pitch + n] - stage[n]);
      const Pack to_gas = weight * links[i] * (stage[i] - stage[i + pitch]);
      lost[n] += scalar_.from_wall ? to_wall : to_gas;
      if (scalar_.from_wall) won[n] -= to_gas;
    }
  }

  // Beside a side the method overshoots a jump. That much less has then passed through the side.
  const Pack low = broadcast(bounds_.low), high = broadcast(scalar_.saturates() ? HUGE_VAL : bounds_.high);
  for (int k = 0; k < top; ++k) {
    for (int n = 0; n < packs; ++n) {
      const Pack value = stage[(k + 1) * pitch + n], volume = layers_.width(k) * h[n];
      const Pack raised = value < low + least_deficit ? low : value, kept = min(raised, high);
      lost[n] -= volume * (raised - value);
      won[n] -= volume * (raised - kept);
      store_pack(next_(k, at.row) + at.first + 4L * n, kept);
      store_pack(volumes_(k, at.row) + at.first + 4L * n, volume);
    }
  }
  for (int n = 0; n < packs; ++n) {
    double *taken = taken_(0, at.row) + at.first + 4L * n, *gained = gained_(0, at.row) + at.first + 4L * n;
    store_pack(taken, load_pack(taken) + lost[n]);
    store_pack(gained, load_pack(gained) + won[n]);
  }
}

void ScalarCells::diffuse(const CellPlanes& heights, double dt) {
  for (int k = 0; k < layers_.count(); ++k) {
    for (int j = 0; j < grid_.nz; ++j) grid_.fill_ends(values_(k, j), grid_.nx);
  }
  spare_.fill(values_, 1);
  for_tiles([&](Tile at, double* scratch) { vectorised([&] { conduct(heights, dt, at, scratch); }); });
  std::swap(values_, next_);
}

}  // namespace stillfilm
