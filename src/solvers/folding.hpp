// The modes m and −m obey the same equations, mirrored. Folding a column puts them side by side, so that they
// share one matrix: side 0 of Pack p holds m = 2p and 2p + 1, and side 1 holds their negatives.
#pragma once

#include <span>

#include "spectral/mode_array.hpp"

namespace stillfilm {

/// Reads and writes the modes of one n, which lie in the order of a Spectrum. Side 1 holds nothing for m = 0,
/// nor for n = 0, where it follows from the field being real.
class Folding {
 public:
  Folding(const FourierGrid& grid, int n) : nz_(grid.nz()), max_m_(grid.max_m()), real_(n == 0) {}

  static int packs(const FourierGrid& grid) { return grid.max_m() / 2 + 1; }
  static int sides(const FourierGrid& grid) { return grid.max_m() > 0 ? 2 : 1; }

  Pack read(const Complex* modes, int pack, int side) const {
    if (whole(pack)) {
      Pack two;
      std::memcpy(&two, modes + first_slot(pack, side), sizeof two);
      return side == 0 ? two : swapped(two);
    }
    const auto one = [&](int m) {
      if (m > max_m_ || (side == 1 && (m == 0 || real_))) return HalfPack{};
      return load(modes[side == 0 ? m : nz_ - m]);
    };
    return join(one(2 * pack), one(2 * pack + 1));
  }

  void write(Complex* modes, int pack, int side, Pack values) const {
    if (whole(pack)) {
      const Pack two = side == 0 ? values : swapped(values);
      std::memcpy(static_cast<void*>(modes + first_slot(pack, side)), &two, sizeof two);
      return;
    }
    const auto one = [&](int m, HalfPack value) {
      if (m > max_m_ || (side == 1 && (m == 0 || real_))) return;
      store(modes[side == 0 ? m : nz_ - m], value);
      if (real_) store(modes[m == 0 ? 0 : nz_ - m], m == 0 ? HalfPack{value[0], 0} : conjugate(value));
    };
    one(2 * pack, low_half(values));
    one(2 * pack + 1, high_half(values));
  }

 private:
  bool whole(int pack) const { return pack > 0 && 2 * pack < max_m_ && !real_; }
  int first_slot(int pack, int side) const { return side == 0 ? 2 * pack : nz_ - 2 * pack - 1; }
  static Pack swapped(Pack a) { return __builtin_shufflevector(a, a, 2, 3, 0, 1); }

  int nz_;
  int max_m_;
  bool real_;
};

/// The same number of Packs for each n.
class Columns {
 public:
  Columns(const FourierGrid& grid, int length)
      : length_(length), packs_(std::size_t{1} * column_count(grid) * length) {}

  int length() const { return length_; }
  Pack* operator[](int n) { return &packs_[std::size_t{1} * n * length_]; }
  const Pack* operator[](int n) const { return &packs_[std::size_t{1} * n * length_]; }

  std::span<double> values() { return {reinterpret_cast<double*>(packs_.data()), 4 * packs_.size()}; }
  std::span<const double> values() const {
    return {reinterpret_cast<const double*>(packs_.data()), 4 * packs_.size()};
  }

 private:
  int length_;
  AlignedVector<Pack> packs_;
};

}  // namespace stillfilm
