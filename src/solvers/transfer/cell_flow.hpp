// A film's flow as finite volumes see it. The flux below the depth s is Σ U_p Ψ_p(s), over the profiles p, so
// it is exact in every layer. A flux through a face is given as the thickness that it moves.
#pragma once

#include <vector>

#include "physics/model.hpp"
#include "solvers/stepping/stepper.hpp"
#include "solvers/transfer/cell_grid.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

/// The polynomials of the depth basis, and then a plug if the wall moves.
struct FlowProfiles {
  explicit FlowProfiles(const Plant& plant);
  int count() const { return polynomials + (plug ? 1 : 0); }
  /// Each Ψ_p(s).
  std::vector<double> below(double s) const;

  int polynomials;
  bool plug;
};

/// At one time, with fluxes for each unit of time; or what one move does.
struct CellFlow {
  CellFlow(const CellGrid& grid, int profiles)
      : thickness(grid, 1, 1), along(grid, profiles), across(grid, grid.rows > 1 ? profiles : 0) {}

  CellPlanes thickness;  ///< After the move.
  CellPlanes along, across;
};

/// The means over a step of what the wall does.
struct CellWall {
  explicit CellWall(const CellGrid& grid) : blowing(grid, 1), deficit(grid, 1) {}

  CellPlanes blowing;
  CellPlanes deficit;  ///< Less than 0 over a heater.
};

/// Nothing allocates after construction.
class FlowSampler {
 public:
  /// Blowing counts only if the plant has `wall_jets`.
  FlowSampler(const Plant& plant, int refinement, bool wall_jets);

  const CellGrid& cells() const { return cells_; }
  void sample(Stepper& stepper, CellFlow& flow);
  /// Of the stepper's last step.
  void sample(Stepper& stepper, CellWall& wall);

 private:
  enum class Place { column, x_face, z_face };
  void take(Place place, double factor, CellPlanes& planes, int plane);

  Plant plant_;
  FlowProfiles profiles_;
  bool wall_jets_;
  int fine_nx_;  // With the rest of a plate's box.
  CellGrid cells_;
  Transform transform_;
  std::vector<Complex> over_x_, over_z_, to_z_face_;  // What each does to a mode.
  Spectrum spectrum_, input_, averaged_;
  Field field_;
};

/// With half as many cells, in each direction in which their number is even.
CellGrid halved(const CellGrid& grid);

/// The same volumes, on the cells of halved().
void gather(const CellGrid& fine, const CellFlow& from, int profiles, CellFlow& to);
void gather(const CellGrid& fine, const CellWall& from, CellWall& to);

}  // namespace stillfilm
