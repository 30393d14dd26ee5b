// Takes many real fields from modes to points and others back, a column and then a row (one z) at a time, so
// that whole fields of point values never leave the cache.
//
// Each complex transform in x, a line, carries two real fields. A paired line holds any two. A sloped line
// holds a field A and ∂A/∂x on the way to the points, and on the way back takes F and G to F + ∂G/∂x, so
// derivatives in x cost no transform in z.
#pragma once

#include <algorithm>

#include "core/team.hpp"
#include "spectral/row_transform.hpp"
#include "spectral/slabs.hpp"

namespace stillfilm {

/// Among the spectra the sloped fields come first, then each pair.
struct Lines {
  int sloped = 0;
  int paired = 0;
  int count() const { return sloped + paired; }
  int spectra() const { return sloped + 2 * paired; }
};

/// Some groups of four points of one row, in no particular order. A group has the two fields of each line,
/// and room for two more. Its results take the place of the values of the group before it.
struct PointGroups {
  int row, first, count;
  Pack *values, *results;
  std::ptrdiff_t pitch;  ///< From one group to the next.
};

/// It takes three passes: send_column for every column, through_rows, and receive_column for every column.
/// Each pass ends before the next begins. Workers may take different columns at once. Nothing allocates after
/// construction.
class BatchTransform {
 public:
  BatchTransform(const FourierGrid& grid, Lines in, Lines out, int workers);

  /// Those of a row. Points past nx hold zero.
  int groups() const { return along_.groups(); }
  int point_at(int group, int lane) const { return along_.point_at(group, lane); }
  int z_of(int row) const { return across_.point_at(row); }

  /// fill(spectrum, slots) writes each in turn.
  template <class Fill>
  void send_column(int column, int worker, const Fill& fill);
  /// body(groups, worker) turns values into results. Nothing comes back unless `returns`.
  template <class Body>
  void through_rows(const Team& team, const Body& body, bool returns = true);
  /// Calls use(spectrum, slots) for each in turn.
  template <class Use>
  void receive_column(int column, int worker, const Use& use);

 private:
  /// The groups that a body takes at once, and the lines that a worker takes of a single row.
  static constexpr int chunk = 8, shared_lines = 2;

  /// A spectrum's rows lie too far apart for the processor to foresee them.
  void look_ahead(const ComplexPack* first) const {
    for (int row = 0; row < grid_.nz(); ++row) __builtin_prefetch(first + row * row_pitch_, 0, 2);
  }
  void receive_lines(int row, int first, int end, int worker, ComplexPack* points);
  void send_lines(int row, int first, int end, int worker, const ComplexPack* points);
  PointGroups groups_at(int row, int first, ComplexPack* values, ComplexPack* results) const {
    return {row,
            first,
            std::min(chunk, groups() - first),
            as_packs(values + first * point_pitch_),
            as_packs(results + first * point_pitch_),
            2 * point_pitch_};
  }
  template <class Body>
  void share_one_row(const Team& team, const Body& body, bool returns);

  FourierGrid grid_;  // The whole.
  Lines in_, out_;
  LaneTransform across_;
  RowTransform along_;
  Slabs mixed_;  // The spectra, transformed in z alone.
  std::ptrdiff_t row_pitch_, point_pitch_;
  WorkerScratch<ComplexPack> slots_, rooms_, points_;
};

template <class Fill>
void BatchTransform::send_column(int column, int worker, const Fill& fill) {
  vectorised([&] {
    ComplexPack *slots = slots_[worker], *first = mixed_.column_to_write(column);
    const bool planar = grid_.nz() == 1;
    for (int i = 0, count = in_.spectra(); i < count; ++i) {
      if (!planar) look_ahead(first + i + 2);
      fill(i, planar ? first + i : slots);
      if (!planar) across_.to_points(slots, {first + i, row_pitch_});
    }
  });
}

template <class Use>
void BatchTransform::receive_column(int column, int worker, const Use& use) {
  vectorised([&] {
    ComplexPack *slots = slots_[worker], *first = mixed_.column_to_read(column);
    const int nz = grid_.nz();
    for (int i = 0, count = out_.spectra(); i < count; ++i) {
      if (nz > 1) look_ahead(first + i + 2);
      if (nz > 1) across_.to_modes({first + i, row_pitch_}, slots);
      if (nz % 2 == 0) slots[nz / 2] = ComplexPack{};
      use(i, static_cast<const ComplexPack*>(nz > 1 ? slots : first + i));
    }
  });
}

template <class Body>
void BatchTransform::through_rows(const Team& team, const Body& body, bool returns) {
  mixed_.for_rows(returns ? Slabs::Use::change : Slabs::Use::read, [&](Stretch rows) {
    if (grid_.nz() == 1 && team.workers() > 1 && !in_parallel_loop())
      return share_one_row(team, body, returns);
    team.for_each(rows.count, [&](int i, int worker) {
      const int row = rows.first + i;
      ComplexPack *results = points_[worker], *values = results + point_pitch_;
      receive_lines(row, 0, in_.count(), worker, values);
      for (int first = 0; first < groups(); first += chunk)
        body(groups_at(row, first, values, results), worker);
      if (returns) send_lines(row, 0, out_.count(), worker, results);
    });
  });
}

// Workers share the lines, then the points, and then the lines again. Results need an array of their own.
template <class Body>
void BatchTransform::share_one_row(const Team& team, const Body& body, bool returns) {
  ComplexPack *values = points_[0], *results = points_[1];
  const auto for_lines = [&](int count, const auto& work) {
    team.for_each((count + shared_lines - 1) / shared_lines, [&](int i, int worker) {
      work(i * shared_lines, std::min(count, (i + 1) * shared_lines), worker);
    });
  };
  for_lines(in_.count(),
            [&](int first, int end, int worker) { receive_lines(0, first, end, worker, values); });
  team.for_each((groups() + chunk - 1) / chunk,
                [&](int i, int worker) { body(groups_at(0, i * chunk, values, results), worker); });
  if (returns)
    for_lines(out_.count(),
              [&](int first, int end, int worker) { send_lines(0, first, end, worker, results); });
}

}  // namespace stillfilm
