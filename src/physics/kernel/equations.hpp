// A kernel on a grid: the residual F(y, dy/dt) at one instant, or an output. The arrays y hold departures
// from the flat film, and the inputs after them.
#pragma once

#include <algorithm>
#include <memory>

#include "physics/kernel/mode_map.hpp"
#include "physics/kernel/packing.hpp"
#include "physics/kernel/row_jacobian.hpp"

namespace stillfilm {

/// Where a residual is taken. Both arrays follow the model's StateLayout.
struct Instant {
  const ModeArray& y;
  const ModeArray& y_t;
};

/// The extremes of h − 1.
struct HeightRange {
  double low = 0;
  double high = 0;
  void include(const HeightRange& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

/// It takes three passes, each shared among workers and none allocating: send_column for every n, one of the
/// row functions for every z, and finish_column for every n. Linear rows need only the last.
class Equations {
 public:
  Equations(std::shared_ptr<const Kernel> kernel, Rows rows, const FourierGrid& grid, int workers);

  const Packing& packing() const { return packing_; }
  bool linear() const { return packing_.terms.quantities.empty(); }

  void send_column(int n, int worker, const Instant& at);
  HeightRange evaluate_row(int z, int worker);
  /// Writes the rows, laid out as a column of a ModeArray.
  void finish_column(int n, int worker, const Instant& at, Pack* rows);

  /// The Packs that hold the values of a row.
  std::size_t row_size() const { return std::size_t{1} * transform_.groups() * packing_.places.values; }
  /// Writes those values, and ends the evaluation.
  void keep_row(int z, int worker, Pack* kept);
  /// Takes the Instant to be a change of the film that was kept, and gives the change of the rows.
  void differentiate_row(int z, int worker, const Pack* kept);
  /// The same, more quickly, for a row that serves many times.
  RowJacobian jacobian_of(std::span<const Pack> kept) const { return {*kernel_, packing_.places, kept}; }
  void differentiate_row(int z, int worker, const RowJacobian& jacobian);

 private:
  /// The groups of four points that go through the kernel together.
  static constexpr int chunk = 4;

  struct Scratch {
    AlignedVector<Pack> lines_in, lines_out;
    AlignedVector<Pack> values, terms;
    AlignedVector<Dual> dual_values, dual_terms;
  };

  template <class Body>
  void through_row(int z, int worker, const Body& body);

  std::shared_ptr<const Kernel> kernel_;
  Packing packing_;
  ModeMap to_values_, to_rows_;
  BatchTransform transform_;
  std::vector<Scratch> scratch_;
};

}  // namespace stillfilm
