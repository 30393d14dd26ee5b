#include "physics/kernel/equations.hpp"

namespace stillfilm {
namespace {

// A ModeMap's sources are y, then dy/dt, and then these.
constexpr int transformed_terms = 2;

std::vector<ModeMap::Entry> entries_of_values(const Packing::Side& values) {
  std::vector<ModeMap::Entry> entries;
  for (int place = 0; place < std::ssize(values.quantities); ++place) {
    if (values.spectrum(place) < 0) continue;
    for (const Monomial& m : values.quantities[place])
      entries.push_back({values.spectrum(place), m.t, m.index, m.x, m.z, m.weight});
  }
  return entries;
}

std::vector<ModeMap::Entry> entries_of_rows(const Packing& packing) {
  std::vector<ModeMap::Entry> entries;
  for (int place = 0; place < std::ssize(packing.terms.quantities); ++place) {
    if (packing.terms.spectrum(place) < 0) continue;
    for (const Monomial& m : packing.terms.quantities[place])
      entries.push_back({m.index, transformed_terms, packing.terms.spectrum(place), m.x, m.z, m.weight});
  }
  for (const auto& [row, m] : packing.linear_terms)
    entries.push_back({row.index, m.t, m.index, row.x + m.x, row.z + m.z, row.weight * m.weight});
  return entries;
}

ModeMap::Sources sources_of(const Instant& at, int n, Strided<const Pack> terms = {}) {
  return {{{at.y.column(n), at.y.packs()}, {at.y_t.column(n), at.y_t.packs()}, terms}};
}

}  // namespace

Equations::Equations(std::shared_ptr<const Kernel> kernel, Rows rows, const FourierGrid& grid, int workers)
    : kernel_(std::move(kernel)),
      packing_(*kernel_, rows, grid.nz() == 1),
      to_values_(grid, packing_.values.lines.spectra(), entries_of_values(packing_.values)),
      to_rows_(grid, rows.count, entries_of_rows(packing_)),
      transform_(grid, packing_.values.lines, packing_.terms.lines, workers),
      scratch_(workers, {AlignedVector<Pack>(packing_.values.lines.count() * transform_.row_pitch()),
                         AlignedVector<Pack>(packing_.terms.lines.count() * transform_.row_pitch()),
                         AlignedVector<Pack>(chunk * packing_.places.values),
                         AlignedVector<Pack>(chunk * packing_.places.terms),
                         AlignedVector<Dual>(chunk * packing_.places.values),
                         AlignedVector<Dual>(chunk * packing_.places.terms)}) {}

void Equations::send_column(int n, int worker, const Instant& at) {
  to_values_.apply(n, sources_of(at, n), transform_.column_input(worker));
  transform_.send_column(n, worker);
}

// body(first group, groups) turns the scratch's values into its terms, which start at zero.
template <class Body>
void Equations::through_row(int z, int worker, const Body& body) {
  Scratch& scratch = scratch_[worker];
  transform_.receive_row(z, worker, scratch.lines_in.data());
  vectorised([&] {
    const int pitch = transform_.row_pitch(), groups = transform_.groups();
    const int lines_in = packing_.values.lines.count(), lines_out = packing_.terms.lines.count();
    const RowPoints<const Pack> in{scratch.lines_in.data(), pitch};
    const RowPoints<Pack> out{scratch.lines_out.data(), pitch};
    for (int first = 0; first < groups; first += chunk) {
      const int count = std::min(chunk, groups - first);
      Pack *value = scratch.values.data(), *term = scratch.terms.data();
      for (int i = first; i < first + count; ++i, ++value) {
        for (int line = 0; line < lines_in; ++line) {
          const LineValues two = (in + i)[line];
          *value++ = two.first;
          *value++ = two.second;
        }
      }
      body(first, count);
      for (int i = first; i < first + count; ++i, *term++ = Pack{}) {
        for (int line = 0; line < lines_out; ++line, term += 2) {
          (out + i).set(line, term[0], term[1]);
          term[0] = term[1] = Pack{};
        }
      }
    }
  });
}

HeightRange Equations::evaluate_row(int z, int worker) {
  Scratch& scratch = scratch_[worker];
  Pack low = {}, high = {};
  through_row(z, worker, [&](int /*first*/, int count) {
    for (int i = 0, at = 0; i < count; ++i, at += packing_.places.values) {
      low = min(low, scratch.values[at]);
      high = max(high, scratch.values[at]);
    }
    kernel_->evaluate(packing_.places, scratch.values.data(), scratch.terms.data(), count);
  });
  transform_.send_row(z, worker, scratch.lines_out.data());
  HeightRange range;
  for (int lane = 0; lane < 4; ++lane) range.include({low[lane], high[lane]});
  return range;
}

void Equations::keep_row(int z, int worker, Pack* kept) {
  through_row(z, worker, [&](int /*first*/, int count) {
    kept = std::copy_n(scratch_[worker].values.data(), count * packing_.places.values, kept);
  });
}

void Equations::differentiate_row(int z, int worker, const Pack* kept) {
  Scratch& scratch = scratch_[worker];
  through_row(z, worker, [&](int /*first*/, int count) {
    for (int i = 0; i < count * packing_.places.values; ++i)
      scratch.dual_values[i] = {*kept++, scratch.values[i]};
    kernel_->evaluate(packing_.places, scratch.dual_values.data(), scratch.dual_terms.data(), count);
    for (int i = 0; i < count * packing_.places.terms; ++i) {
      scratch.terms[i] = scratch.dual_terms[i].change;
      scratch.dual_terms[i] = Dual{};
    }
  });
  transform_.send_row(z, worker, scratch.lines_out.data());
}

void Equations::differentiate_row(int z, int worker, const RowJacobian& jacobian) {
  Scratch& scratch = scratch_[worker];
  through_row(z, worker, [&](int first, int count) {
    jacobian.apply(first, count, scratch.values.data(), scratch.terms.data());
  });
  transform_.send_row(z, worker, scratch.lines_out.data());
}

void Equations::finish_column(int n, int worker, const Instant& at, Pack* rows) {
  const Strided<const Pack> terms = linear() ? Strided<const Pack>{} : transform_.receive_column(n, worker);
  to_rows_.apply(n, sources_of(at, n, terms), {rows, at.y.packs()});
}

}  // namespace stillfilm
