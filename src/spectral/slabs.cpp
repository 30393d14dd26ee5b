#include "spectral/slabs.hpp"

#include <algorithm>
#include <utility>

#include "spectral/mode_array.hpp"

namespace stillfilm {
namespace {

// The rows of a turn should still be in the cache when they are worked on, and when they leave again.
constexpr double bytes_of_a_turn = 2e6;

std::vector<Stretch> even_shares(const Crew& crew, int count) {
  std::vector<Stretch> shares(crew.size());
  for (int rank = 0; rank < crew.size(); ++rank) shares[rank] = crew.share(count, rank);
  return shares;
}

int rows_of_a_turn(const Crew& crew, int most_rows, std::ptrdiff_t pitch, int workers) {
  if (!crew.shared()) return most_rows;
  const double fit = bytes_of_a_turn / (1.0 * crew.size() * pitch * sizeof(ComplexPack));
  const int rows = static_cast<int>(crew.max(std::max(fit / 2, 1.0 * workers)));
  return std::min(most_rows, 2 * rows);
}

}  // namespace

// Rank 0 has the most columns and the most rows. A few values are to spare, for those who look ahead.
Slabs::Slabs(const FourierGrid& grid, std::vector<Stretch> rows, Depths depths, int workers)
    : crew_(grid.crew()),
      rows_(std::move(rows)),
      columns_(column_count(grid.whole())),
      most_columns_(crew_.share(columns_, 0).count),
      there_{depths.there, std::vector<std::ptrdiff_t>(columns_)},
      back_{depths.back, there_.offsets},
      pitch_(odd_from(most_columns_ * std::max(there_.depth, back_.depth))),
      batch_(rows_of_a_turn(crew_, rows_[0].count, pitch_, workers)),
      turns_((rows_[0].count + batch_ - 1) / batch_),
      values_((rows_.back().end() + (crew_.size() - 1L) * batch_) * pitch_ + 2),

      own_blocks_(crew_),
      guest_blocks_(crew_) {
  place({0, columns_}, 0);
}

Slabs::Slabs(const FourierGrid& grid, int rows, Depths depths, int workers)
    : Slabs(grid, even_shares(grid.crew(), rows), depths, workers) {}

Stretch Slabs::in_turn(int turn, int rank) const {
  const int done = std::min(turn * batch_, rows_[rank].count);
  return {rows_[rank].first + done, std::min(batch_, rows_[rank].count - done)};
}

void Slabs::place(Stretch columns, std::ptrdiff_t shift) {
  for (Way* way : {&there_, &back_}) {
    for (int i = 0; i < columns.count; ++i) way->offsets[columns.first + i] = shift + i * way->depth;
  }
}

RowShape Slabs::shape(const Way& way) const {
  const std::ptrdiff_t used =
      way.depth < std::max(there_.depth, back_.depth) ? most_columns_ * way.depth : pitch_;
  return {pitch_ * sizeof(ComplexPack), used * sizeof(ComplexPack)};
}

// This rank's own columns of its rows stay where they are.
Stretch Slabs::begin_turn(int turn, bool fetches) {
  const Stretch own = in_turn(turn, crew_.rank());
  if (!crew_.shared()) return own;
  for (int rank = 0, guest = 0; rank < crew_.size(); ++rank) {
    const Stretch theirs = in_turn(turn, rank);
    const bool other = rank != crew_.rank();
    own_blocks_.counts[rank] = other ? theirs.count : 0;
    own_blocks_.offsets[rank] = theirs.first;
    guest_blocks_.counts[rank] = other ? own.count : 0;
    guest_blocks_.offsets[rank] = guest * batch_;
    place(crew_.share(columns_, rank),
          other ? (rows_.back().end() + guest++ * batch_ - own.first) * pitch_ : 0);
  }
  if (fetches) crew_.exchange(values_.data(), own_blocks_, guests(), guest_blocks_, shape(there_));
  return own;
}

void Slabs::give_back() {
  if (crew_.shared()) crew_.exchange(guests(), guest_blocks_, values_.data(), own_blocks_, shape(back_));
}

}  // namespace stillfilm
