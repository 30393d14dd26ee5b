// The RADI iteration of Benner, Bujanović, Kürschner and Saak, with a signature matrix, on the real problem
// of low_rank_start.hpp. With K = P B and the residual R J R*, a pair of shifts (s, s*) takes
//
//     V = (A* − K B* + s)⁻¹ R,   Z = [Re V, Im V],   P += Z T⁻¹ Z*,
//
// where the small matrix T keeps the residual's rank. Only R and K are stored.
#pragma once

#include <functional>
#include <vector>

#include "linalg/riccati/low_rank_start.hpp"

namespace stillfilm {

class RadiIteration {
 public:
  explicit RadiIteration(const LowRankStart& start);

  /// Needs Re s < 0 and Im s > 0.
  void step(Complex shift);

  /// Each state's share of a bound on the residual.
  Vector residuals() const;
  /// P [B, w, A w]
  ComplexMatrix products() const;
  /// P on the slow states.
  const Matrix& slow_p() const { return slow_p_; }

 private:
  /// Some rows of the tall matrices, few enough to stay in cache through a step's work on them.
  struct Tile {
    ComplexVector poles;
    ComplexMatrix fixed;   // [B, w, A w]
    ComplexMatrix moving;  // [R, K, P w, P A w]
    // (A* + s)⁻¹ = even + i odd, where i is that of the shift and the two are diagonal.
    ComplexVector even, odd;
    Vector residuals;  // The squared norm of each row of R.

    void set_shift(Complex shift);
  };

  /// One thread's workspace.
  struct Lane {
    ComplexMatrix tall;
    Matrix sum;
  };

  Tile make_tile(const LowRankStart& start, const std::vector<int>& rows) const;
  void measure(Tile& tile) const;
  /// Each lane takes the same tiles every time, so that sums round alike.
  void for_each_tile(const std::function<void(Tile&, Lane&)>& body);
  /// [B, w, A w]* (A* + s)⁻¹ [R, K]
  ComplexMatrix open_loop_products(Complex shift);
  /// A tile's rows of Z, in the lane's workspace, from B* Z.
  Eigen::Map<Matrix> basis(Tile& tile, const Matrix& b_z, Lane& lane) const;

  int m_;  // The columns of B.
  int p_;  // The columns of R.
  Vector signs_;
  Vector weights_;
  Matrix slow_p_;
  std::vector<Tile> tiles_;
  Tile slow_tile_;  // A second copy of the slow states' rows, which builds their block of P.
  std::vector<Lane> lanes_;
};

}  // namespace stillfilm
