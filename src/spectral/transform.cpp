#include "spectral/transform.hpp"

#include <algorithm>

namespace stillfilm {

namespace {

int across_refined(const FourierGrid& grid, int refinement) { return grid.nz() > 1 ? refinement : 1; }

std::vector<Stretch> refined_rows(const FourierGrid& grid, int refinement) {
  std::vector<Stretch> all(grid.crew().size());
  for (int rank = 0, factor = across_refined(grid, refinement); Stretch & rows : all) {
    const Stretch coarse = grid.rows_of(rank++);
    rows = {factor * coarse.first, factor * coarse.count};
  }
  return all;
}

}  // namespace

Transform::Transform(const FourierGrid& grid, int refinement)
    : grid_(grid),
      fine_(grid.whole().with_points(refinement * grid.nx(), across_refined(grid, refinement) * grid.nz())),
      own_rows_(refined_rows(grid, refinement)[grid.crew().rank()]),
      across_(fine_.nz()),
      along_(fine_),
      rows_(fine_.nz()),
      places_(fine_.nx()),
      mixed_(grid, refined_rows(grid, refinement), {1, 1}, 1),
      slots_(across_.room()),
      line_(fine_.nz()),
      room_(along_.room()),
      points_(along_.groups()) {
  for (int slot = 0; slot < fine_.nz(); ++slot) rows_[slot] = across_.point_at(slot);
  for (int group = 0; group < along_.groups(); ++group) {
    for (int lane = 0; lane < lanes; ++lane) {
      if (const int i = along_.point_at(group, lane); i < fine_.nx()) places_[i] = 2 * lanes * group + lane;
    }
  }
}

void Transform::to_field(std::span<const Complex> spectrum, std::span<double> field) {
  to_points(spectrum, fine_.nx(), fine_.nz(), false, field);
}

void Transform::to_shown(std::span<const Complex> spectrum, std::span<double> field) {
  to_points(spectrum, grid_.seen().nx(), grid_.seen().nz(), grid_.reversed(), field);
}

void Transform::to_all_shown(std::span<const Complex> spectrum, std::span<double> field) {
  const FourierGrid seen = grid_.seen();
  const int first = seen.own_rows().first * seen.nx();
  to_shown(spectrum, field.subspan(first));
  grid_.crew().gather(field, {first, seen.own_field_size()});
}

void Transform::to_plate(std::span<const Complex> spectrum, std::span<double> field) {
  to_points(spectrum, grid_.seen().nx(), grid_.seen().nz(), false, field);
}

void Transform::send_columns(std::span<const Complex> spectrum) {
  const int nz = grid_.nz(), negative = grid_.max_m();
  for (int column = 0; column < column_count(grid_); ++column) {
    ComplexPack *slots = slots_.data(), *mixed = mixed_.column_to_write(column);
    read_column(grid_, column, spectrum, slots);
    if (fine_.nz() > nz) {
      std::copy_backward(slots + nz - negative, slots + nz, slots + fine_.nz());
      std::fill(slots + negative + 1, slots + fine_.nz() - negative, ComplexPack{});
    }
    across_.to_points(slots, {line_.data(), 1});
    for (int slot = 0; slot < fine_.nz(); ++slot) mixed[rows_[slot] * mixed_.row_pitch()] = line_[slot];
  }
}

void Transform::to_points(std::span<const Complex> spectrum, int columns, int rows, bool reversed,
                          std::span<double> field) {
  send_columns(spectrum);
  const double* values = reinterpret_cast<const double*>(points_.data());
  const int held = column_count(grid_.whole());
  mixed_.for_rows(Slabs::Use::read, [&](Stretch some) {
    for (int j = some.first, end = std::min(rows, some.end()); j < end; j += 2) {
      const bool pair = j + 1 < end;
      vectorised([&] {
        along_.put(
            room_.data(), 0,
            [&, first = mixed_.row_to_read(j), second = mixed_.row_to_read(pair ? j + 1 : j)](int column) {
              if (column >= held) return Opposites{};
              ComplexPack a = *first[column], b = pair ? *second[column] : ComplexPack{};
              if (column == 0) a.im[0] = b.im[0] = 0;
              return Opposites{a + times_i(b), conj(a - times_i(b))};
            });
      });
      along_.to_points(room_.data(), 1, {points_.data(), 1});
      double* row = &field[long{j - own_rows_.first} * columns];
      for (int i = 0; i < columns; ++i) {
        const int place = places_[reversed ? (columns - i) % fine_.nx() : i];
        row[i] = values[place];
        if (pair) row[columns + i] = values[place + lanes];
      }
    }
  });
}

void Transform::to_spectrum(std::span<const double> field, std::span<Complex> spectrum) {
  const int nx = grid_.nx(), nz = grid_.nz();
  const double half = 0.5 / grid_.field_size();
  double* values = reinterpret_cast<double*>(points_.data());
  mixed_.for_rows(Slabs::Use::write, [&](Stretch some) {
    for (int j = some.first; j < some.end(); j += 2) {
      const bool pair = j + 1 < some.end();
      const double* row = &field[long{j - own_rows_.first} * nx];
      std::ranges::fill(points_, ComplexPack{});
      for (int i = 0; i < nx; ++i) {
        values[places_[i]] = row[i];
        if (pair) values[places_[i] + lanes] = row[nx + i];
      }
      along_.to_modes({points_.data(), 1}, 1, room_.data());
      vectorised([&] {
        along_.take(room_.data(), 0, [&](int column, const Opposites& modes) {
          *mixed_.row_to_write(j)[column] = half * (modes.ahead + conj(modes.behind));
          if (pair) *mixed_.row_to_write(j + 1)[column] = half * times_i(conj(modes.behind) - modes.ahead);
        });
      });
    }
  });
  for (int column = 0; column < column_count(grid_); ++column) {
    for (int slot = 0; slot < nz; ++slot)
      line_[slot] = mixed_.column_to_read(column)[rows_[slot] * mixed_.row_pitch()];
    across_.to_modes({line_.data(), 1}, slots_.data());
    if (nz % 2 == 0) slots_[nz / 2] = ComplexPack{};
    write_column(grid_, column, slots_.data(), spectrum);
  }
}

Field Transform::to_shown(std::span<const Complex> spectrum) {
  Field field(grid_.seen().own_field_size());
  to_shown(spectrum, field);
  return field;
}

Field Transform::to_field(std::span<const Complex> spectrum) {
  Field field(long{own_rows_.count} * fine_.nx());
  to_field(spectrum, field);
  return field;
}

Spectrum Transform::to_spectrum(std::span<const double> field) {
  Spectrum spectrum(grid_.spectrum_size());
  to_spectrum(field, spectrum);
  return spectrum;
}

}  // namespace stillfilm
