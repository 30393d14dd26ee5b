// A kernel on a grid: the residual F(y, dy/dt) at one instant, or an output. The arrays y hold departures
// from the flat film, and the inputs after them.
#pragma once

#include <algorithm>
#include <array>
#include <memory>

#include "physics/kernel/mode_map.hpp"
#include "physics/kernel/packing.hpp"
#include "physics/kernel/row_jacobian.hpp"

namespace stillfilm {

/// Where a residual is taken. Both arrays follow the model's StateLayout.
struct Instant {
  const ModeArray& y;
  const ModeArray& y_t;

  ColumnInstant column(int i) const { return {y.column(i), y_t.column(i)}; }
};

/// The extremes of h − 1.
struct HeightRange {
  double low = 0;
  double high = 0;
  void include(const HeightRange& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
  HeightRange over(const Crew& crew) const {
    std::array extremes = {-low, high};
    crew.max(extremes);
    return {-extremes[0], extremes[1]};
  }
};

/// It takes three passes, each shared among workers and none allocating: send_column for every column, one of
/// the functions of the rows, and finish_column for every column.
class Equations {
 public:
  Equations(std::shared_ptr<const Kernel> kernel, Rows rows, const FourierGrid& grid, int workers);

  const Packing& packing() const { return packing_; }

  /// It has no more need of the column afterwards.
  void send_column(int column, int worker, const ColumnInstant& at);
  HeightRange evaluate_rows(const Team& team);
  void finish_column(int column, int worker, Column rows);

  /// The Packs that hold the values of a row.
  std::size_t row_size() const { return std::size_t{1} * transform_.groups() * packing_.places.values; }
  /// Writes those values, row after row, and ends the evaluation.
  void keep_rows(const Team& team, Pack* kept);
  /// Takes what was sent to be a change of the film that was kept, and gives the change of the rows.
  void differentiate_rows(const Team& team, const Pack* kept);
  /// The same, more quickly, for a film whose rows are all alike.
  RowJacobian jacobian_of(std::span<const Pack> kept) const { return {*kernel_, packing_.places, kept}; }
  void differentiate_rows(const Team& team, const RowJacobian& jacobian);

 private:
  struct alignas(cache_line) Scratch {
    AlignedVector<Dual> values, terms;
    HeightRange range;
  };

  template <class Body>
  void through_rows(const Team& team, const Body& body, bool returns = true);
  std::size_t kept_at(const PointGroups& points) const {
    return points.row * row_size() + std::size_t{1} * points.first * packing_.places.values;
  }

  std::shared_ptr<const Kernel> kernel_;
  Crew crew_;
  int nz_;
  Packing packing_;
  std::vector<int> linear_places_;  // Of each row among the linear parts, or −1.
  ModeMap to_values_, to_rows_, to_linear_parts_;
  ModeArray linear_parts_;
  BatchTransform transform_;
  std::vector<Scratch> scratch_;
};

}  // namespace stillfilm
