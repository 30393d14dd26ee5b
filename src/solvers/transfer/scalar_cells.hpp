// A scalar's deficit θ in finite volumes that follow the surface. With ω the flux through a surface of fixed
// s,
//
//     ∂t (hθ) + ∂a (U_a θ) + ∂s (ωθ) = [∂a (h θ_a − s h_a θ_s) + ∂s ((1 + s² |∇h|²) θ_s/h − s h_a θ_a)] / Pe.
//
// A move carries it along x, z and s in turn, each with the liquid's volume. It diffuses before, between
// and after the moves of a step.
#pragma once

#include <vector>

#include "core/team.hpp"
#include "solvers/stepping/named_arrays.hpp"
#include "solvers/transfer/face_flux.hpp"
#include "solvers/transfer/flow_step.hpp"
#include "solvers/transfer/spare_rows.hpp"

namespace stillfilm {

/// Nothing allocates between construction and the views.
class ScalarCells {
 public:
  /// It measures what passes the faces `gates`, which rise from 0 to grid.nx.
  ScalarCells(const Scalar& scalar, const CellGrid& grid, const FlowProfiles& profiles, int layers,
              std::vector<int> gates);

  const CellGrid& grid() const { return grid_; }
  const Layers& layers() const { return layers_; }
  FlowStep& flow() { return flow_; }

  /// Starts from flow().end(), with the values of a flat film.
  void restart(double wall_speed);
  /// Follows the film to flow().end(). Returns FlowStep::begin().
  double advance(double dt);

  /// In the last step, for each unit of span: the deficit that the driving side took between each two gates,
  /// times Pe; the deficit that passed each gate; the liquid that did; and the integral of what heaters added
  /// to the wall between the gates. In a box the second is the third, and a scalar that saturates has the
  /// first over the difference that drives it, and no fourth.
  const std::vector<double>& passed() const { return passed_; }
  /// The mean of θ over the liquid.
  double bulk() const;
  /// The change of the deficit in the cells that nothing accounts for, over the liquid's volume.
  double imbalance() const;
  /// θ on Layers::levels(), on every `stride`-th face from 0 to nx, of so many of its rows, as far apart.
  std::vector<double> at_faces(int stride, int rows) const;

  void save(NamedArrays& arrays, const std::string& name) const;
  /// Starts from flow().end().
  void restore(const NamedArrays& arrays, const std::string& name);
  /// Whether the arrays hold a scalar on these very cells.
  bool fits(const NamedArrays& arrays, const std::string& name) const;
  /// After restore(), for a film other than the stored one.
  void open_accounts();

 private:
  /// The columns that the sweep through the depth takes together.
  static constexpr int tile = 64;
  struct Tile {
    int row, first, count;
  };

  template <class Body>
  void for_tiles(const Body& body) {
    const int tiles = (grid_.nx + tile - 1) / tile;
    team_.for_each(grid_.nz * tiles, [&](int task, int worker) {
      const int first = task % tiles * tile;
      body(Tile{task / tiles, first, std::min(tile, grid_.nx - first)}, scratch_[worker].data());
    });
  }

  void carry(const Move& move);
  void carry_along(const Move& move, int layer, double* scratch);
  void carry_across(const Move& move, int layer, double* scratch);
  void carry_up(const Move& move, Tile at, double* scratch);
  void diffuse(const CellPlanes& heights, double dt);
  void spread_sideways(const CellPlanes& heights, double dt, Tile at, double* gains) const;
  void conduct(const CellPlanes& heights, double dt, Tile at, double* scratch);
  double longest_move() const;
  void count_liquid(const Move& move);
  void settle_accounts(double bulk_before, double dt);
  void fill_volumes();
  double content() const;
  double liquid() const;
  ArrayPart stored_rows() const;
  std::vector<double> shape() const;

  Scalar scalar_;
  CellGrid grid_;
  Layers layers_;
  FlowStep flow_;
  std::vector<int> gates_;
  std::vector<double> entering_;  // By layer.
  CellPlanes values_, next_, volumes_;
  SpareRows spare_;
  ScalarBounds bounds_;
  bool upwards_first_ = false;
  Team team_;
  std::vector<AlignedVector<double>> scratch_;

  // What each column lost in this step to the driving side, and what it gained from the other and from jets.
  CellPlanes taken_, gained_;
  std::vector<double> at_gates_;  // Of each layer.
  std::vector<double> passed_;
  double expected_content_ = 0;
};

}  // namespace stillfilm
