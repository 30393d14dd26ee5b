#include "spectral/transform.hpp"

#include <algorithm>

namespace stillfilm {

Transform::Transform(const FourierGrid& grid)
    : grid_(grid),
      across_(grid.nz()),
      along_(grid),
      rows_(grid.nz()),
      places_(grid.nx()),
      mixed_(grid, 1),
      slots_(across_.room()),
      room_(along_.room()),
      points_(along_.groups()) {
  for (int slot = 0; slot < grid.nz(); ++slot) rows_[across_.point_at(slot)] = slot;
  for (int group = 0; group < along_.groups(); ++group) {
    for (int lane = 0; lane < lanes; ++lane) {
      if (const int i = along_.point_at(group, lane); i < grid.nx()) places_[i] = 2 * lanes * group + lane;
    }
  }
}

void Transform::to_field(std::span<const Complex> spectrum, std::span<double> field) {
  to_columns(spectrum, grid_, false, field);
}

void Transform::to_shown(std::span<const Complex> spectrum, std::span<double> field) {
  to_columns(spectrum, grid_.seen(), grid_.reversed(), field);
}

void Transform::to_plate(std::span<const Complex> spectrum, std::span<double> field) {
  to_columns(spectrum, grid_.seen(), false, field);
}

void Transform::to_columns(std::span<const Complex> spectrum, const FourierGrid& part, bool reversed,
                           std::span<double> field) {
  const int columns = part.nx();
  for (int column = 0; column < column_count(grid_); ++column) {
    read_column(grid_, column, spectrum, slots_.data());
    across_.to_points(slots_.data(), {mixed(column), 1});
  }
  const double* values = reinterpret_cast<const double*>(points_.data());
  for (int j = 0; j < part.nz(); j += 2) {
    const bool pair = j + 1 < part.nz();
    vectorised([&] {
      along_.put(room_.data(), 0, [&, first = rows_[j], second = rows_[pair ? j + 1 : j]](int column) {
        ComplexPack a = mixed(column)[first], b = pair ? mixed(column)[second] : ComplexPack{};
        if (column == 0) a.im[0] = b.im[0] = 0;
        return Opposites{a + times_i(b), conj(a - times_i(b))};
      });
    });
    along_.to_points(room_.data(), 1, {points_.data(), 1});
    for (int i = 0; i < columns; ++i) {
      const int place = places_[reversed ? (columns - i) % grid_.nx() : i];
      field[j * columns + i] = values[place];
      if (pair) field[(j + 1) * columns + i] = values[place + lanes];
    }
  }
}

void Transform::to_spectrum(std::span<const double> field, std::span<Complex> spectrum) {
  const int nx = grid_.nx(), nz = grid_.nz();
  const double half = 0.5 / grid_.field_size();
  double* values = reinterpret_cast<double*>(points_.data());
  for (int j = 0; j < nz; j += 2) {
    const bool pair = j + 1 < nz;
    std::ranges::fill(points_, ComplexPack{});
    for (int i = 0; i < nx; ++i) {
      values[places_[i]] = field[j * nx + i];
      if (pair) values[places_[i] + lanes] = field[(j + 1) * nx + i];
    }
    along_.to_modes({points_.data(), 1}, 1, room_.data());
    vectorised([&] {
      along_.take(room_.data(), 0, [&](int column, const Opposites& modes) {
        mixed(column)[rows_[j]] = half * (modes.ahead + conj(modes.behind));
        if (pair) mixed(column)[rows_[j + 1]] = half * times_i(conj(modes.behind) - modes.ahead);
      });
    });
  }
  for (int column = 0; column < column_count(grid_); ++column) {
    across_.to_modes({mixed(column), 1}, slots_.data());
    if (nz % 2 == 0) slots_[nz / 2] = ComplexPack{};
    write_column(grid_, column, slots_.data(), spectrum);
  }
}

Field Transform::to_shown(std::span<const Complex> spectrum) {
  Field field(grid_.seen().field_size());
  to_shown(spectrum, field);
  return field;
}

Field Transform::to_field(std::span<const Complex> spectrum) {
  Field field(grid_.field_size());
  to_field(spectrum, field);
  return field;
}

Spectrum Transform::to_spectrum(std::span<const double> field) {
  Spectrum spectrum(grid_.spectrum_size());
  to_spectrum(field, spectrum);
  return spectrum;
}

}  // namespace stillfilm
