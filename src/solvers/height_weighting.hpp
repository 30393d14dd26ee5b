// The part of the preconditioner that follows the local thickness. A momentum equation goes as
// inertia/h + viscosity/h³, so on a deep trough it is far from the flat film's. Multiplying its residual by
//
//     h³ (1 + ρ) / (h² + ρ),   ρ = viscosity/inertia,
//
// brings it back, and leaves the solution as it is. Building the factor into the weak form instead would
// save these transforms, but is unstable on waves that the grid barely resolves.
#pragma once

#include <vector>

#include "physics/state_layout.hpp"
#include "spectral/batch_transform.hpp"

namespace stillfilm {

/// Takes three passes, like a residual.
class HeightWeighting {
 public:
  /// It weighs the first `states` equations, but for that of h.
  HeightWeighting(const FourierGrid& grid, const StateLayout& layout, int states, int workers);

  /// For a step in which d/dt amounts to this rate.
  void prepare(double rate);
  void send_column(int column, int worker, const ComplexPack* h, ConstColumn residual);
  void weigh_rows(const Team& team);
  void receive_column(int column, int worker, Column residual);

 private:
  int nz_;
  int states_;
  std::vector<StateLayout::Component> components_;
  std::vector<double> ratios_;
  BatchTransform transform_;
};

}  // namespace stillfilm
