// How a move carries the scalar.
#include <algorithm>

#include "solvers/transfer/scalar_cells.hpp"

namespace stillfilm {
namespace {

/// Adds each profile's row, from `first` on, with its share.
void add_profiles(const CellPlanes& profiles, int row, int first, const double* shares, int profile_count,
                  int count, double* sum) {
  for (int p = 0; p < profile_count; ++p) {
    const double* values = profiles(p, row) + first;
    const double share = shares[p];
    for (int i = 0; i < count; i += 4)
      store_pack(sum + i, load_pack(sum + i) + share * load_pack(values + i));
  }
}

}  // namespace

void ScalarCells::carry_along(const Move& move, int layer, double* scratch) {
  const int nx = grid_.nx;
  double *moved = scratch, *carried = scratch + grid_.pitch();
  for (int j = 0; j < grid_.nz; ++j) {
    double *values = values_(layer, j), *volumes = volumes_(layer, j);
    grid_.fill_ends(values, nx);
    grid_.fill_ends(volumes, nx);
    for (int i = 1; grid_.open && i <= 3; ++i) {
      values[-i] = entering_[layer];
      values[nx - 1 + i] = values[nx - 1] + i * (values[nx - 1] - values[nx - 2]);
    }
    std::fill_n(moved, 2 * grid_.pitch(), 0);
    add_profiles(move.flow.along, j, 0, flow_.shares().in_layer(layer), flow_.shares().count, nx + 1, moved);
    carry_through({{values - 3, values - 2, values - 1, values, values + 1, values + 2},
                   {volumes - 2, volumes - 1, volumes, volumes + 1}},
                  moved, nx + 1, bounds_, carried);
    if (grid_.open && moved[0] > 0) carried[0] = moved[0] * entering_[layer];
    // The spare columns keep their volume.
    std::fill_n(moved + nx + 1, 3, moved[nx]);
    exchange_between({moved, carried}, {moved + 1, carried + 1}, nx, values, volumes);
    for (std::size_t gate = 0; gate < gates_.size(); ++gate)
      at_gates_[layer * gates_.size() + gate] += carried[gates_[gate]];
  }
}

void ScalarCells::carry_across(const Move& move, int layer, double* scratch) {
  const auto moved = [&](int j) { return scratch + 2L * grid_.row(j) * grid_.pitch(); };
  const auto passage = [&](int j) { return FaceRow{moved(j), moved(j) + grid_.pitch()}; };
  for (int j = 0; j < grid_.faces(); ++j) {
    FaceStencil cells{};
    for (int i = 0; i < 6; ++i) cells.values[i] = values_(layer, grid_.row(j + i - 3));
    for (int i = 0; i < 4; ++i) cells.volumes[i] = volumes_(layer, grid_.row(j + i - 2));
    std::fill_n(moved(j), grid_.pitch(), 0);
    add_profiles(move.flow.across, j, 0, flow_.shares().in_layer(layer), flow_.shares().count, grid_.nx,
                 moved(j));
    carry_through(cells, moved(j), grid_.nx, bounds_, moved(j) + grid_.pitch());
  }
  for (int j = 0; j < grid_.nz; ++j)
    exchange_between(passage(j), passage(j + 1), grid_.nx, values_(layer, j), volumes_(layer, j));
}

void ScalarCells::carry_up(const Move& move, Tile at, double* scratch) {
  const int top = layers_.count(), count = round_up(at.count, 4);
  const auto moved = [&](int k) { return scratch + 2L * tile * (k + 2); };
  const auto passage = [&](int k) { return FaceRow{moved(k), moved(k) + tile}; };
  const auto own = [&](int k) { return values_(k, at.row) + at.first; };
  const auto volumes = [&](int k) { return volumes_(std::clamp(k, 0, top - 1), at.row) + at.first; };

  // Two more rows continue the values in a straight line, beyond the wall and beyond the surface.
  const auto beyond = [&](int k) { return scratch + long{tile} * (k < 0 ? k + 2 : k - top + 2); };
  for (const int k : {-2, -1, top, top + 1}) {
    const int last = k < 0 ? 0 : top - 1, far = std::abs(k - last);
    const double *edge = own(last), *inner = own(k < 0 ? 1 : top - 2);
    for (int i = 0; i < count; ++i) beyond(k)[i] = edge[i] + far * (edge[i] - inner[i]);
  }

  const double* blown = move.blown(0, at.row) + at.first;
  for (int k = 1; k < top; ++k) {
    FaceStencil cells{};
    for (int i = 0, n = k - 3; i < 6; ++i, ++n) cells.values[i] = n < 0 || n >= top ? beyond(n) : own(n);
    for (int i = 0; i < 4; ++i) cells.volumes[i] = volumes(k + i - 2);
    for (int i = 0; i < count; i += 4) store_pack(moved(k) + i, (1 - layers_.face(k)) * load_pack(blown + i));
    add_profiles(move.outflow, at.row, at.first, flow_.shares().rising(k), flow_.shares().count, count,
                 moved(k));
    carry_through(cells, moved(k), count, bounds_, moved(k) + tile);
  }
  // A jet's liquid is as warm as the wall, and holds no gas.
  const double* wall = flow_.wall().deficit(0, at.row) + at.first;
  for (int i = 0; i < count; ++i) {
    moved(0)[i] = blown[i];
    moved(0)[tile + i] = blown[i] * (blown[i] < 0 ? own(0)[i] : scalar_.from_wall ? wall[i] : 1);
    gained_(0, at.row)[at.first + i] += moved(0)[tile + i];
  }
  std::fill_n(moved(top), 2 * tile, 0);
  for (int k = 0; k < top; ++k) exchange_between(passage(k), passage(k + 1), count, own(k), volumes(k));
}

// Every other move takes the directions in the reverse order, which makes the splitting of second order.
void ScalarCells::carry(const Move& move) {
  const auto upwards = [&] {
    for_tiles([&](Tile at, double* scratch) { vectorised([&] { carry_up(move, at, scratch); }); });
  };
  if (upwards_first_) upwards();
  for (const bool along : {!upwards_first_, upwards_first_}) {
    if (!along && grid_.rows == 1) continue;
    if (!along) spare_.fill(values_, CellGrid::reach);
    if (!along) spare_.fill(volumes_, CellGrid::reach - 1);
    team_.for_each(layers_.count(), [&](int layer, int worker) {
      double* scratch = scratch_[worker].data();
      vectorised([&] { along ? carry_along(move, layer, scratch) : carry_across(move, layer, scratch); });
    });
  }
  if (!upwards_first_) upwards();
  upwards_first_ = !upwards_first_;
}

}  // namespace stillfilm
