#include "solvers/transfer/flow_step.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "spectral/depth_basis.hpp"

namespace stillfilm {
namespace {

// Waves that change h more slowly than this move too little to matter.
constexpr double slowest_change = 2e-3;

}  // namespace

LayerShares::LayerShares(const FlowProfiles& profiles, const Layers& layers)
    : count(profiles.count()), whole(profiles.below(1)) {
  for (int k = 0; k <= layers.count(); ++k) {
    const std::vector<double> below = profiles.below(layers.face(k));
    for (int p = 0; p < count; ++p) through_faces.push_back(layers.face(k) * whole[p] - below[p]);
    if (k == layers.count()) break;
    const std::vector<double> above = profiles.below(layers.face(k + 1));
    for (int p = 0; p < count; ++p) in_layers.push_back(above[p] - below[p]);
  }
}

FlowStep::FlowStep(const CellGrid& grid, const FlowProfiles& profiles, const Layers& layers)
    : grid_(grid),

      layers_(layers),
      shares_(profiles, layers),
      start_(grid, profiles.count()),
      end_(start_),
      wall_(grid),
      mend_along_(grid, 1),
      mend_across_(grid.rows + 1),
      spare_(grid, profiles.count()),
      move_(grid, profiles.count()) {}

void FlowStep::find_outflows(const CellFlow& flow) {
  for (int p = 0; p < shares_.count; ++p) {
    for (int j = 0; j < grid_.nz; ++j) {
      const double* along = flow.along(p, j);
      double* outflow = move_.outflow(p, j);
      for (int i = 0; i < round_up(grid_.nx, 4); ++i) outflow[i] = along[i + 1] - along[i];
      if (grid_.rows == 1) continue;
      const double *before = flow.across(p, j), *after = flow.across(p, grid_.row(j + 1));
      for (int i = 0; i < round_up(grid_.nx, 4); ++i) outflow[i] += after[i] - before[i];
    }
  }
}

// The profiles are smooth, so a few layers stand for all.
double FlowStep::rate_of_end() {
  spare_.fill(end_.thickness, 1);
  spare_.fill(end_.across, 1);
  find_outflows(end_);
  double rate = 0;
  vectorised([&] {
    Pack fastest = {};
    for (int k = layers_.count() - 1; k >= 0; k -= 1 + layers_.count() / 8) {
      const double *in_layer = shares_.in_layer(k), *rising = shares_.rising(k);
      for (int j = 0; j < grid_.nz; ++j) {
        for (int i = 0; i < grid_.nx; i += 4) {
          Pack along = {}, across = {}, up = {};
          for (int p = 0; p < shares_.count; ++p) {
            along += in_layer[p] * load_pack(end_.along(p, j) + i);
            if (grid_.rows > 1) across += in_layer[p] * load_pack(end_.across(p, j) + i);
            up += rising[p] * load_pack(move_.outflow(p, j) + i);
          }
          const double* h = end_.thickness(0, j) + i;
          const Pack most = max(max(max(along, -along), max(across, -across)), max(up, -up));
          fastest = max(fastest, most / (layers_.width(k) * min(load_pack(h), load_pack(h - 1))));
        }
      }
    }
    rate = std::max({fastest[0], fastest[1], fastest[2], fastest[3]});
  });
  return rate;
}

void FlowStep::restart() {
  end_rate_ = rate_of_end();
  start_ = end_;
}

// What a column gains beyond its fluxes is passed on along its row. In a box, a whole row's gain is passed on
// across the rows.
double FlowStep::mend_continuity() {
  std::array<double, 2> sums = {};
  auto& [missed, changed] = sums;
  std::ranges::fill(mend_across_, 0);
  for (int j = 0; j < grid_.nz; ++j) {
    double* mend = mend_along_(0, j);
    const double *before = start_.thickness(0, j), *after = end_.thickness(0, j),
                 *blowing = wall_.blowing(0, j);
    mend[0] = 0;
    for (int i = 0; i < grid_.nx; ++i) {
      double excess = before[i] - after[i] + dt_ * blowing[i];
      for (int p = 0; p < shares_.count; ++p) excess -= shares_.whole[p] * move_.outflow(p, j)[i];
      mend[i + 1] = mend[i] + excess;
      missed += excess * excess;
      changed += std::pow(after[i] - before[i], 2) + std::pow(slowest_change * dt_, 2);
    }
    if (!grid_.open) {
      const double each = mend[grid_.nx] / grid_.nx;
      mend_across_[grid_.first_row + j + 1] = each;
      for (int i = 0; i < grid_.nx; ++i) mend[i] -= i * each;
      const double mean = std::accumulate(mend, mend + grid_.nx, 0.0) / grid_.nx;
      for (int i = 0; i < grid_.nx; ++i) mend[i] -= mean;
    }
    grid_.fill_ends(mend, grid_.nx + (grid_.open ? 1 : 0));
  }
  if (!grid_.open) grid_.crew.sum(mend_across_);
  std::partial_sum(mend_across_.begin(), mend_across_.end(), mend_across_.begin());
  grid_.crew.sum(sums);
  return std::sqrt(missed / changed);
}

double FlowStep::begin(double dt) {
  dt_ = dt;
  const double start_rate = std::exchange(end_rate_, rate_of_end());
  rate_ = std::max(start_rate, end_rate_);
  for (int j = 0; j < grid_.nz; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      const double jet = std::abs(wall_.blowing(0, j)[i]);
      if (jet > 0) rate_ = std::max(rate_, jet / (layers_.width(0) * end_.thickness(0, j)[i]));
    }
  }
  rate_ = grid_.crew.max(rate_);
  for (const auto planes : {&CellFlow::along, &CellFlow::across}) {
    std::ranges::transform((start_.*planes).all(), (end_.*planes).all(), (move_.flow.*planes).all().begin(),
                           [dt](double a, double b) { return dt / 2 * (a + b); });
  }
  find_outflows(move_.flow);
  const double mismatch = mend_continuity();
  const double mean = std::accumulate(mend_across_.begin(), mend_across_.end() - 1, 0.0) / grid_.rows;
  for (double& mend : mend_across_) mend -= mean;
  move_.flow.thickness = start_.thickness;
  return mismatch;
}

const Move& FlowStep::move(int part, int count) {
  const auto mended = [count](double parts) {
    return parts * parts * (3 - 2 * parts / count) / (1.0 * count * count);
  };
  const double dt = move_.dt = dt_ / count, late = (part + 0.5) / count,
               mend = mended(part + 1) - mended(part);
  for (const auto planes : {&CellFlow::along, &CellFlow::across}) {
    std::ranges::transform((start_.*planes).all(), (end_.*planes).all(), (move_.flow.*planes).all().begin(),
                           [=](double a, double b) { return dt * (a + late * (b - a)); });
  }
  for (int p = 0; p < 2; ++p) {
    const double share = 1.5 * DepthBasis::nusselt(p) * mend;
    for (int j = 0; j < grid_.nz; ++j) {
      for (int i = 0; i < grid_.nx + 4; ++i) move_.flow.along(p, j)[i] += share * mend_along_(0, j)[i];
    }
    for (int j = 0; grid_.rows > 1 && j < grid_.faces(); ++j) {
      const double added = share * mend_across_[(grid_.first_row + j) % grid_.rows];
      for (int i = 0; i < grid_.nx; ++i) move_.flow.across(p, j)[i] += added;
    }
  }
  find_outflows(move_.flow);
  std::ranges::transform(wall_.blowing.all(), move_.blown.all().begin(), [dt](double f) { return dt * f; });

  if (part + 1 == count) {
    move_.flow.thickness = end_.thickness;
    start_ = end_;
    return move_;
  }
  for (int j = 0; j < grid_.nz; ++j) {
    double* h = move_.flow.thickness(0, j);
    for (int i = 0; i < grid_.nx; ++i) h[i] += move_.blown(0, j)[i];
    for (int p = 0; p < shares_.count; ++p) {
      for (int i = 0; i < grid_.nx; ++i) h[i] -= shares_.whole[p] * move_.outflow(p, j)[i];
    }
    grid_.fill_ends(h, grid_.nx);
  }
  spare_.fill(move_.flow.thickness, 1);
  return move_;
}

}  // namespace stillfilm
