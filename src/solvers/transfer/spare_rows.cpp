#include "solvers/transfer/spare_rows.hpp"

#include <algorithm>

namespace stillfilm {

SpareRows::SpareRows(const CellGrid& grid, int planes) : grid_(grid), sent_(grid.crew), received_(grid.crew) {
  if (grid.spare_rows() == 0) return;
  const Crew& crew = grid.crew;
  std::vector<double> counts(crew.size());
  counts[crew.rank()] = grid.nz;
  crew.sum(counts);
  std::vector<Stretch> rows;
  rows.reserve(counts.size());
  for (const double count : counts)
    rows.push_back({rows.empty() ? 0 : rows.back().end(), static_cast<int>(count)});
  // Calls use(row of `from`, spare row of `to`, depth).
  const auto for_parcels = [&](Stretch from, Stretch to, const auto& use) {
    for (int depth = 1; depth <= CellGrid::reach && to.count > 0; ++depth) {
      for (const int spare : {-depth, to.count - 1 + depth}) {
        const int row = (to.first + spare + CellGrid::reach * grid.rows) % grid.rows;
        if (from.holds(row)) use(row - from.first, spare, depth);
      }
    }
  };
  for (int rank = 0; rank < crew.size(); ++rank) {
    const Stretch own = rows[crew.rank()], theirs = rows[rank];
    for_parcels(own, theirs, [&](int row, int /*spare*/, int depth) {
      outgoing_.push_back({rank, row, depth});
    });
    for_parcels(theirs, own, [&](int /*row*/, int spare, int depth) {
      incoming_.push_back({rank, spare, depth});
    });
  }
  out_.resize(outgoing_.size() * planes * grid.pitch());
  in_.resize(incoming_.size() * planes * grid.pitch());
}

// Calls copy(plane, row, its place in the buffer).
template <class Copy>
void SpareRows::lay_out(const std::vector<Parcel>& parcels, int planes, int depth, Crew::Blocks& blocks,
                        const Copy& copy) const {
  std::ranges::fill(blocks.counts, 0);
  int done = 0;
  for (const Parcel& parcel : parcels) {
    if (parcel.depth > depth) continue;
    if (blocks.counts[parcel.rank] == 0) blocks.offsets[parcel.rank] = done;
    blocks.counts[parcel.rank] += planes;
    for (int plane = 0; plane < planes; ++plane) copy(plane, parcel.row, long{done++} * grid_.pitch());
  }
}

void SpareRows::fill(CellPlanes& planes, int depth) {
  if (grid_.spare_rows() == 0) return;
  const auto start = [&](int plane, int row) { return planes(plane, row) - CellGrid::spare_before; };
  lay_out(outgoing_, planes.count(), depth, sent_,
          [&](int plane, int row, long at) { std::copy_n(start(plane, row), grid_.pitch(), &out_[at]); });
  lay_out(incoming_, planes.count(), depth, received_, [](int /*plane*/, int /*row*/, long /*at*/) {});
  const std::size_t bytes = grid_.pitch() * sizeof(double);
  grid_.crew.exchange(out_.data(), sent_, in_.data(), received_, {bytes, bytes});
  lay_out(incoming_, planes.count(), depth, received_,
          [&](int plane, int row, long at) { std::copy_n(&in_[at], grid_.pitch(), start(plane, row)); });
}

}  // namespace stillfilm
