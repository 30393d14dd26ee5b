// The flow between the two ends of a film's step, cut into moves that are short enough for cells.
//
// Each flux is linear in time, plus a parabola that makes the step end on the film's own thickness. So every
// move obeys continuity to round-off, and h is the cubic that has the right value and rate at both ends.
#pragma once

#include <vector>

#include "physics/transfer/layers.hpp"
#include "solvers/transfer/cell_flow.hpp"
#include "solvers/transfer/spare_rows.hpp"

namespace stillfilm {

/// What passes through the faces in a part of the step.
struct Move {
  Move(const CellGrid& grid, int profiles) : flow(grid, profiles), outflow(grid, profiles), blown(grid, 1) {}

  double dt = 0;
  CellFlow flow;
  CellPlanes outflow;  ///< From each column, by each profile.
  CellPlanes blown;
};

/// The share of each profile's flux that a layer takes, or that rises through a face. A row for each.
struct LayerShares {
  LayerShares(const FlowProfiles& profiles, const Layers& layers);

  const double* in_layer(int k) const { return &in_layers[long{k} * count]; }
  const double* rising(int face) const { return &through_faces[long{face} * count]; }

  int count;
  std::vector<double> whole, in_layers, through_faces;
};

/// Nothing allocates after construction.
class FlowStep {
 public:
  FlowStep(const CellGrid& grid, const FlowProfiles& profiles, const Layers& layers);

  /// To be given the film at the end of the step, and what the wall did in it.
  CellFlow& end() { return end_; }
  const CellFlow& end() const { return end_; }
  CellWall& wall() { return wall_; }
  const CellWall& wall() const { return wall_; }
  const LayerShares& shares() const { return shares_; }
  /// Between steps.
  const CellPlanes& thickness() const { return start_.thickness; }

  /// Takes end() as the start of a first step.
  void restart();
  /// Returns the rms of what the parabola moves, over that of the change of h. It goes as the step squared.
  double begin(double dt);
  /// The largest share of a cell that leaves it through one face, in a unit of time.
  double crossing_rate() const { return rate_; }
  /// Call it for the parts 0 to count − 1, in turn. The last makes end() the start of the next step.
  const Move& move(int part, int count);

 private:
  double mend_continuity();
  void find_outflows(const CellFlow& flow);
  double rate_of_end();

  CellGrid grid_;

  Layers layers_;
  LayerShares shares_;
  CellFlow start_, end_;
  CellWall wall_;
  CellPlanes mend_along_;
  std::vector<double> mend_across_;  // The same all along a row, for the faces of all ranks.
  SpareRows spare_;
  Move move_;
  double dt_ = 0, rate_ = 0, end_rate_ = 0;
};

}  // namespace stillfilm
