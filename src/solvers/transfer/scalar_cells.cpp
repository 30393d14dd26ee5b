#include "solvers/transfer/scalar_cells.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/threads.hpp"
#include "physics/transfer/flat_transfer.hpp"

namespace stillfilm {
namespace {

constexpr double largest_crossing = 0.85;
// A move's share of the time Pe h² in which the scalar diffuses through the film.
constexpr double longest_diffusion = 0.02;
constexpr long cells_for_a_thread = 8192;

double sum_over(const CellGrid& grid, const CellPlanes& planes, int plane, int from, int to) {
  double sum = 0;
  for (int j = 0; j < grid.nz; ++j)
    sum = std::accumulate(planes(plane, j) + from, planes(plane, j) + to, sum);
  return sum;
}

}  // namespace

ScalarCells::ScalarCells(const Scalar& scalar, const CellGrid& grid, const FlowProfiles& profiles, int layers,
                         std::vector<int> gates)
    : scalar_(scalar),
      grid_(grid),
      layers_(scalar, layers),
      flow_(grid, profiles, layers_),
      gates_(std::move(gates)),
      entering_(layers, 1.0),
      values_(grid, layers),
      next_(values_),
      volumes_(grid, layers, 1),
      spare_(grid, layers),
      team_(
          static_cast<int>(std::clamp<long>(layers * grid.plane() / cells_for_a_thread, 1, thread_count()))),
      scratch_(team_.workers(), AlignedVector<double>(std::max(2 * grid.plane(), 4L * tile * (layers + 3)))),
      taken_(grid, 1),
      gained_(taken_),
      at_gates_(layers * gates_.size()),
      passed_(4 * gates_.size() - 2) {
  for (int k = 0; scalar.enters_developed && k < layers; ++k)
    entering_[k] = scalar.steady_slope() * layers_.middle(k);
}

void ScalarCells::fill_volumes() {
  flow_.restart();
  for (int k = 0; k < layers_.count(); ++k) {
    for (int j = 0; j < grid_.nz; ++j) {
      for (int i = 0; i < round_up(grid_.nx, 4); ++i)
        volumes_(k, j)[i] = layers_.width(k) * flow_.end().thickness(0, j)[i];
    }
  }
}

void ScalarCells::restart(double wall_speed) {
  const FlatTransfer flat = grid_.open ? FlatTransfer::along_plate(scalar_, layers_, 1, wall_speed)
                                       : FlatTransfer::in_time(scalar_, layers_, 1);
  for (int i = 0; i < grid_.nx; ++i) {
    const Vector profile = flat.profile(grid_.open ? (i + 0.5) * grid_.dx : 0);
    for (int k = 0; k < layers_.count(); ++k) {
      for (int j = 0; j < grid_.nz; ++j) values_(k, j)[i] = std::clamp(profile[k], 0.0, 1.0);
    }
  }
  bounds_ = {};
  upwards_first_ = false;
  fill_volumes();
  open_accounts();
}

void ScalarCells::open_accounts() { expected_content_ = content(); }

double ScalarCells::content() const {
  double total = 0;
  for (int k = 0; k < layers_.count(); ++k) {
    for (int j = 0; j < grid_.nz; ++j)
      total += std::transform_reduce(values_(k, j), values_(k, j) + grid_.nx, volumes_(k, j), 0.0);
  }
  return grid_.crew.sum(total);
}

double ScalarCells::liquid() const {
  return grid_.crew.sum(sum_over(grid_, flow_.thickness(), 0, 0, grid_.nx));
}

double ScalarCells::bulk() const {
  const double held = content();
  return held / liquid();
}

double ScalarCells::imbalance() const {
  const double held = content();
  return (held - expected_content_) / liquid();
}

double ScalarCells::longest_move() const {
  const double sideways = 1 / (grid_.dx * grid_.dx) + (grid_.rows > 1 ? 1 / (grid_.dz * grid_.dz) : 0);
  return std::min(largest_crossing / flow_.crossing_rate(),
                  scalar_.peclet * std::min(longest_diffusion, 0.25 / sideways));
}

// A box's liquid is counted over its wall, and along its whole length.
void ScalarCells::count_liquid(const Move& move) {
  double* liquid = &passed_[2 * gates_.size() - 1];
  for (std::size_t gate = 0; gate < gates_.size(); ++gate) {
    const int from = grid_.open ? gates_[gate] : 0, to = grid_.open ? from + 1 : grid_.nx;
    for (int p = 0; p < (grid_.open ? flow_.shares().count : 2); ++p)
      liquid[gate] += flow_.shares().whole[p] * sum_over(grid_, move.flow.along, p, from, to) / (to - from);
  }
}

void ScalarCells::settle_accounts(double bulk_before, double dt) {
  const std::size_t gates = gates_.size();
  double *const taken = passed_.data(), *const carried = taken + gates - 1, *const liquid = carried + gates,
                *const warmed = liquid + gates;
  for (std::size_t i = 0; i < at_gates_.size(); ++i) carried[i % gates] += at_gates_[i];
  for (std::size_t i = 0; i + 1 < gates; ++i) {
    taken[i] = sum_over(grid_, taken_, 0, gates_[i], gates_[i + 1]);
    if (scalar_.from_wall)
      warmed[i] = -dt * sum_over(grid_, flow_.wall().deficit, 0, gates_[i], gates_[i + 1]);
  }
  grid_.crew.sum(passed_);
  expected_content_ +=
      carried[0] - carried[gates - 1] + grid_.crew.sum(sum_over(grid_, gained_, 0, 0, grid_.nx));
  for (std::size_t i = 0; i + 1 < gates; ++i) {
    expected_content_ -= taken[i];
    taken[i] *= scalar_.peclet;
  }
  if (!grid_.open) {
    std::copy_n(liquid, gates, carried);
    const double mean = scalar_.saturates() ? logarithmic_mean(bulk_before, bulk()) +
                                                  std::exchange(warmed[0], 0) / (dt * grid_.nx * grid_.rows)
                                            : 1;
    // The mark of a film that has saturated beyond what a number can tell.
    if (!(mean > 1e-200)) std::fill_n(carried, gates, 0);
    taken[0] = mean > 1e-200 ? taken[0] / mean : 0;
  }
  for (double& amount : passed_) amount *= grid_.dx / grid_.rows;
}

double ScalarCells::advance(double dt) {
  const double bulk_before = grid_.open ? 0 : bulk();
  const double mismatch = flow_.begin(dt);
  if (scalar_.from_wall) {
    for (const double deficit : flow_.wall().deficit.all()) bounds_.low = std::min(bounds_.low, deficit);
    bounds_.low = -grid_.crew.max(-bounds_.low);
  }
  for (CellPlanes* account : {&taken_, &gained_}) std::ranges::fill(account->all(), 0);
  std::ranges::fill(at_gates_, 0);
  std::ranges::fill(passed_, 0);
  const int parts = static_cast<int>(std::clamp(std::ceil(dt / longest_move()), 1.0, 1e9));
  diffuse(flow_.thickness(), dt / parts / 2);
  for (int part = 0; part < parts; ++part) {
    const Move& move = flow_.move(part, parts);
    carry(move);
    diffuse(move.flow.thickness, part + 1 < parts ? move.dt : move.dt / 2);
    count_liquid(move);
  }
  settle_accounts(bulk_before, dt);
  return mismatch;
}

std::vector<double> ScalarCells::at_faces(int stride, int rows) const {
  const int top = layers_.count();
  const auto in_column = [&](int level, int j, int column) {
    const int i = grid_.open ? std::clamp(column, 0, grid_.nx - 1) : (column + 2 * grid_.nx) % grid_.nx;
    const double nearest = values_(std::clamp(level - 1, 0, top - 1), j)[i];
    if (level == 0 && scalar_.from_wall) return flow_.wall().deficit(0, j)[i];
    if (level <= top || scalar_.biot == 0) return nearest;
    const double link = 1 / (1 + scalar_.biot * layers_.gap(top) * flow_.end().thickness(0, j)[i]);
    return std::lerp(scalar_.at_surface(), nearest, link);
  };
  std::vector<double> all;
  for (int level = 0; level <= top + 1; ++level) {
    for (int j = 0; j < rows * stride && j < grid_.nz; j += stride) {
      for (int i = 0; i <= grid_.nx; i += stride) {
        const double near = in_column(level, j, i - 1) + in_column(level, j, i);
        const double far = in_column(level, j, i - 2) + in_column(level, j, i + 1);
        all.push_back(std::clamp((7 * near - far) / 12, bounds_.low, bounds_.high));
      }
    }
  }
  return all;
}

std::vector<double> ScalarCells::shape() const {
  return {1.0 * grid_.nx,         1.0 * grid_.rows, 1.0 * layers_.count(),
          grid_.open ? 1.0 : 0.0, scalar_.peclet,   std::min(scalar_.biot, 1e300)};
}

// Each layer, and then the wall.
ArrayPart ScalarCells::stored_rows() const {
  const long nx = grid_.nx;
  return {layers_.count() + 1, grid_.rows * nx, grid_.first_row * nx, grid_.nz * nx};
}

void ScalarCells::save(NamedArrays& arrays, const std::string& name) const {
  arrays[name + "_shape"] = shape();
  arrays[name + "_accounts"] = {bounds_.low, upwards_first_ ? 1.0 : 0.0, expected_content_};
  std::vector<double>& values = arrays.add(name, stored_rows());
  for (int k = 0; k < layers_.count(); ++k) {
    for (int j = 0; j < grid_.nz; ++j) values.insert(values.end(), values_(k, j), values_(k, j) + grid_.nx);
  }
  for (int j = 0; j < grid_.nz; ++j)
    values.insert(values.end(), flow_.wall().deficit(0, j), flow_.wall().deficit(0, j) + grid_.nx);
}

bool ScalarCells::fits(const NamedArrays& arrays, const std::string& name) const {
  return arrays.contains(name + "_shape") &&
         std::ranges::equal(stored_array(arrays, name + "_shape"), shape(),
                            [](double a, double b) { return std::abs(a - b) <= 1e-9 * b; });
}

void ScalarCells::restore(const NamedArrays& arrays, const std::string& name) {
  if (!fits(arrays, name)) refuse_state(name, "is missing, or is that of other cells");
  const std::vector<double>& accounts = stored_array(arrays, name + "_accounts", 3);
  const std::vector<double> stored = stored_part(arrays, name, stored_rows());
  const double* values = stored.data();
  for (int k = 0; k <= layers_.count(); ++k) {
    for (int j = 0; j < grid_.nz; ++j, values += grid_.nx)
      std::copy_n(values, grid_.nx, k < layers_.count() ? values_(k, j) : flow_.wall().deficit(0, j));
  }
  bounds_.low = accounts[0];
  upwards_first_ = accounts[1] != 0;
  expected_content_ = accounts[2];
  fill_volumes();
}

}  // namespace stillfilm
