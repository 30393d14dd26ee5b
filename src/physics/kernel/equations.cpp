#include "physics/kernel/equations.hpp"

namespace stillfilm {
namespace {

std::vector<Expansion> sums_of_spectra(const Packing::Side& side) {
  std::vector<Expansion> sums(side.lines.spectra());
  for (int place = 0; place < std::ssize(side.quantities); ++place) {
    if (side.spectrum(place) >= 0) sums[side.spectrum(place)] = side.quantities[place];
  }
  return sums;
}

std::vector<int> linear_places_of(const Packing& packing, Rows rows) {
  std::vector<int> places(rows.count, -1);
  for (int count = 0; const Statement::Term& term : packing.linear_terms) {
    if (places[term.row.index] < 0) places[term.row.index] = count++;
  }
  return places;
}

std::vector<Expansion> linear_sums(const Packing& packing, const std::vector<int>& places) {
  std::vector<Expansion> sums(std::ranges::max(places) + 1);
  for (const auto& [row, m] : packing.linear_terms)
    sums[places[row.index]].push_back({m.of, m.index, row.x + m.x, row.z + m.z, m.t, row.weight * m.weight});
  return sums;
}

}  // namespace

Equations::Equations(std::shared_ptr<const Kernel> kernel, Rows rows, const FourierGrid& grid, int workers)
    : kernel_(std::move(kernel)),
      crew_(grid.crew()),
      nz_(grid.nz()),
      packing_(*kernel_, rows, nz_ == 1),
      linear_places_(linear_places_of(packing_, rows)),
      to_values_(grid, sums_of_spectra(packing_.values)),
      to_rows_(grid, sums_of_spectra(packing_.terms)),
      to_linear_parts_(grid, linear_sums(packing_, linear_places_)),
      linear_parts_(grid, std::ranges::max(linear_places_) + 1),
      transform_(grid, packing_.values.lines, packing_.terms.lines, workers),
      scratch_(workers,
               {AlignedVector<Dual>(packing_.places.values), AlignedVector<Dual>(packing_.places.terms)}) {}

void Equations::send_column(int column, int worker, const ColumnInstant& at) {
  ModeMap::Powers k;
  vectorised([&] {
    k = to_values_.powers_of(column);
    for (int i = 0; i < linear_parts_.components(); ++i)
      to_linear_parts_.gather(i, k, at, linear_parts_.column(column)[i]);
  });
  transform_.send_column(
      column, worker, [&](int spectrum, ComplexPack* slots) { to_values_.gather(spectrum, k, at, slots); });
}

// The last of a point's values stands for all that vanish.
template <class Body>
void Equations::through_rows(const Team& team, const Body& body, bool returns) {
  if (packing_.terms.quantities.empty()) return;
  const auto with_zeros = [&](const PointGroups& points, int worker) {
    vectorised([&] {
      for (int i = 0; i < points.count; ++i)
        points.values[i * points.pitch + packing_.places.values - 1] = Pack{};
      body(points, scratch_[worker]);
    });
  };
  transform_.through_rows(team, with_zeros, returns);
}

HeightRange Equations::evaluate_rows(const Team& team) {
  for (Scratch& scratch : scratch_) scratch.range = {};
  through_rows(team, [&](const PointGroups& points, Scratch& scratch) {
    Pack low = {}, high = {};
    for (int i = 0; i < points.count; ++i) {
      low = min(low, points.values[i * points.pitch]);
      high = max(high, points.values[i * points.pitch]);
    }
    for (int lane = 0; lane < lanes; ++lane) scratch.range.include({low[lane], high[lane]});
    kernel_->evaluate(packing_.places, points.values, points.results, points.count, points.pitch);
  });
  HeightRange whole;
  for (const Scratch& scratch : scratch_) whole.include(scratch.range);
  return whole.over(crew_);
}

void Equations::keep_rows(const Team& team, Pack* kept) {
  const auto keep = [&](const PointGroups& points, Scratch& /*scratch*/) {
    Pack* next = kept + kept_at(points);
    for (int i = 0; i < points.count; ++i)
      next = std::copy_n(points.values + i * points.pitch, packing_.places.values, next);
  };
  through_rows(team, keep, false);
}

void Equations::differentiate_rows(const Team& team, const Pack* kept) {
  through_rows(team, [&](const PointGroups& points, Scratch& scratch) {
    const Pack* film = kept + kept_at(points);
    for (int i = 0; i < points.count; ++i) {
      const Pack* change = points.values + i * points.pitch;
      for (Dual& value : scratch.values) value = {*film++, *change++};
      kernel_->evaluate(packing_.places, scratch.values.data(), scratch.terms.data());
      for (Pack* result = points.results + i * points.pitch; const Dual& term : scratch.terms)
        *result++ = term.change;
    }
  });
}

void Equations::differentiate_rows(const Team& team, const RowJacobian& jacobian) {
  through_rows(team, [&](const PointGroups& points, Scratch& /*scratch*/) { jacobian.apply(points); });
}

void Equations::finish_column(int column, int worker, Column rows) {
  ModeMap::Powers k;
  vectorised([&] {
    k = to_rows_.powers_of(column);
    const ConstColumn linear = linear_parts_.column(column);
    for (int row = 0; const int place : linear_places_) {
      ComplexPack* slots = rows[row++];
      for (int slot = 0; slot < nz_; ++slot) slots[slot] = place < 0 ? ComplexPack{} : linear[place][slot];
    }
  });
  transform_.receive_column(column, worker, [&](int spectrum, const ComplexPack* slots) {
    to_rows_.scatter(spectrum, k, slots, rows);
  });
}

}  // namespace stillfilm
