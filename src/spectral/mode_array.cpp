#include "spectral/mode_array.hpp"

#include <algorithm>

namespace stillfilm {
namespace {

int lanes_in(const FourierGrid& grid, int column) {
  return std::min(lanes, grid.own_n().count - lanes * column);
}

}  // namespace

void read_column(const FourierGrid& grid, int column, std::span<const Complex> spectrum, ComplexPack* slots) {
  const std::ptrdiff_t nz = grid.nz();
  const Complex* modes = &spectrum[nz * lanes * column];
  const int count = lanes_in(grid, column);
  vectorised([&] {
    for (int slot = 0; slot < nz; ++slot) {
      const auto mode = [&](int lane) { return lane < count ? load(modes[lane * nz + slot]) : HalfPack{}; };
      const Pack even = join(mode(0), mode(2)), odd = join(mode(1), mode(3));
      slots[slot] = {__builtin_shufflevector(even, odd, 0, 4, 2, 6),
                     __builtin_shufflevector(even, odd, 1, 5, 3, 7)};
    }
  });
}

void write_column(const FourierGrid& grid, int column, const ComplexPack* slots,
                  std::span<Complex> spectrum) {
  const std::ptrdiff_t nz = grid.nz();
  Complex* modes = &spectrum[nz * lanes * column];
  for (int lane = 0, count = lanes_in(grid, column); lane < count; ++lane) {
    for (int slot = 0; slot < nz; ++slot) *modes++ = slots[slot][lane];
  }
}

ModeArray::ModeArray(const FourierGrid& grid, int components)
    : grid_(grid),
      components_(components),
      pitch_(slot_pitch(grid)),
      data_(pitch_ * components * column_count(grid)) {}

void ModeArray::get(int component, Spectrum& spectrum) const {
  for (int i = 0; i < column_count(grid_); ++i) write_column(grid_, i, column(i)[component], spectrum);
}

Spectrum ModeArray::get(int component) const {
  Spectrum spectrum(grid_.spectrum_size());
  get(component, spectrum);
  return spectrum;
}

void ModeArray::set(int component, const Spectrum& spectrum) {
  for (int i = 0; i < column_count(grid_); ++i) read_column(grid_, i, spectrum, column(i)[component]);
}

void ModeArray::clear(int component) {
  for (int i = 0; i < column_count(grid_); ++i) std::fill_n(column(i)[component], grid_.nz(), ComplexPack{});
}

}  // namespace stillfilm
