// Unnormalised complex Fourier transforms along x, between the columns of a ModeArray and groups of four
// points.
//
// With n = 4 b + r, each lane r takes its own transform over b, of a quarter of the length. One of length 4
// across the lanes then ends it. FFTW takes the rows whose length does not allow that.
#pragma once

#include "core/aligned.hpp"
#include "spectral/lane_transform.hpp"
#include "spectral/mode_array.hpp"

namespace stillfilm {

/// The modes n and −n of a column.
struct Opposites {
  ComplexPack ahead, behind;
};

/// It takes up to batch() lines at a time, in a `room` of the caller's. Several threads may share one.
class RowTransform {
 public:
  explicit RowTransform(const FourierGrid& grid);

  int groups() const { return groups_; }
  /// The index along x of one point. Those from nx on do not exist, and hold zero.
  int point_at(int group, int lane) const;
  int batch() const { return batch_; }
  /// In ComplexPacks.
  std::size_t room() const { return batch_ * pitch_; }

  /// modes_of(column) gives its Opposites, for the columns of all ranks. The `behind` of n = 0 is not used.
  template <class Modes>
  void put(ComplexPack* room, int line, const Modes& modes_of) const;
  /// The lines of a group of points lie side by side.
  void to_points(ComplexPack* room, int lines, Strided<ComplexPack> points) const;
  void to_modes(Strided<const ComplexPack> points, int lines, ComplexPack* room) const;
  /// Calls use(column, opposites).
  template <class Use>
  void take(const ComplexPack* room, int line, const Use& use) const;

 private:
  struct Library {
    FftwPlan to_points, to_modes;
  };

  /// The lanes −n, from those of a column and of the next.
  static ComplexPack mirrored(const ComplexPack& own, const ComplexPack& next) {
    return {__builtin_shufflevector(own.re, next.re, 4, 3, 2, 1),
            __builtin_shufflevector(own.im, next.im, 4, 3, 2, 1)};
  }
  int opposite(int n) const { return n == 0 ? 0 : nx_ - n; }

  int nx_, max_n_, columns_;
  int length_;  // Of a line, in ComplexPacks.
  int groups_;
  std::optional<Library> library_;
  int batch_;
  std::ptrdiff_t pitch_;  // Of a line in the room.
  LaneTransform quarter_;
  AlignedVector<ComplexPack> twiddles_;
};

template <class Modes>
void RowTransform::put(ComplexPack* room, int line, const Modes& modes_of) const {
  ComplexPack* all = room + line * pitch_;
  if (library_) {
    Complex* modes = reinterpret_cast<Complex*>(all);
    modes[nx_ / 2] = 0;
    for (int column = 0; column < columns_; ++column) {
      const Opposites both = modes_of(column);
      for (int lane = 0, n = lanes * column; lane < lanes && n <= max_n_; ++lane, ++n) {
        modes[opposite(n)] = both.behind[lane];
        modes[n] = both.ahead[lane];
      }
    }
    return;
  }
  ComplexPack next = {};
  for (int column = columns_ - 1, other = length_ - columns_; column >= 0; --column, ++other) {
    const auto [ahead, behind] = modes_of(column);
    all[column] = ahead;
    all[other] = other == column ? ahead + mirrored(behind, next) : mirrored(behind, next);
    next = behind;
  }
}

template <class Use>
void RowTransform::take(const ComplexPack* room, int line, const Use& use) const {
  const ComplexPack* all = room + line * pitch_;
  if (library_) {
    const Complex* modes = reinterpret_cast<const Complex*>(all);
    for (int column = 0; column < columns_; ++column) {
      Opposites both = {};
      for (int lane = 0, n = lanes * column; lane < lanes && n <= max_n_; ++lane, ++n) {
        both.ahead.set(lane, modes[n]);
        both.behind.set(lane, modes[opposite(n)]);
      }
      use(column, both);
    }
    return;
  }
  const ComplexPack *own = all + length_ - 1, *next = all;
  const int last = columns_ - 1;
  for (int column = 0; column < last; ++column, next = own--)
    use(column, Opposites{all[column], mirrored(*own, *next)});
  const Pack held = Pack{0, 1, 2, 3} <= 1.0 * (max_n_ - lanes * last) ? broadcast(1.0) : Pack{};
  use(last, Opposites{held * all[last], held * mirrored(*own, *next)});
}

}  // namespace stillfilm
